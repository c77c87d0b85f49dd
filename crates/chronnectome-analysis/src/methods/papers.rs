//! The papers that the built-in methods cite.

use chronnectome_signal::About;

/// The authors with the year, and the DOI.
pub(super) type Paper = (&'static str, &'static str);

pub(super) const fn about(name: &'static str, paper: Paper, definition: &'static str) -> About {
    About::new(name, definition).citing(paper.0, paper.1)
}

pub(super) const ALLEN: Paper = ("Allen et al. (2014)", "10.1093/cercor/bhs352");
pub(super) const BASSETT: Paper = ("Bassett et al. (2011)", "10.1073/pnas.1018985108");
pub(super) const CABRAL: Paper = ("Cabral et al. (2017)", "10.1038/s41598-017-05425-7");
pub(super) const CHAN: Paper = ("Chan et al. (2014)", "10.1073/pnas.1415122111");
pub(super) const CLEMENTI: Paper = ("Clementi et al. (2010)", "10.1137/090756053");
pub(super) const DECO: Paper = ("Deco et al. (2017)", "10.1038/s41598-017-03073-5");
pub(super) const GAUVIN: Paper = ("Gauvin et al. (2022)", "10.1137/19M1242252");
pub(super) const GOH: Paper = ("Goh and Barabási (2008)", "10.1209/0295-5075/81/48002");
pub(super) const GUIMERA: Paper = ("Guimerà and Amaral (2005)", "10.1038/nature03288");
pub(super) const HANSEN: Paper = ("Hansen et al. (2015)", "10.1016/j.neuroimage.2014.11.001");
pub(super) const HOLME: Paper = ("Holme and Saramäki (2012)", "10.1016/j.physrep.2012.03.001");
pub(super) const LIEGEOIS: Paper = ("Liégeois et al. (2017)", "10.1016/j.neuroimage.2017.09.012");
pub(super) const MASLOV: Paper = ("Maslov and Sneppen (2002)", "10.1126/science.1065103");
pub(super) const MATTAR: Paper = ("Mattar et al. (2015)", "10.1371/journal.pcbi.1004533");
pub(super) const MUCHA: Paper = ("Mucha et al. (2010)", "10.1126/science.1184819");
pub(super) const ONNELA: Paper = ("Onnela et al. (2005)", "10.1103/PhysRevE.71.065103");
pub(super) const PEDERSEN: Paper = ("Pedersen et al. (2018)", "10.1101/179820");
pub(super) const PRICHARD: Paper = ("Prichard and Theiler (1994)", "10.1103/PhysRevLett.73.951");
pub(super) const RICHTER: Paper = ("Richter et al. (2015)", "10.1016/j.neuroimage.2015.04.040");
pub(super) const ROSSI: Paper =
    ("Rossi, Deslauriers-Gauthier and Natale (2024)", "10.1162/netn_a_00357");
pub(super) const RUBINOV: Paper = ("Rubinov and Sporns (2010)", "10.1016/j.neuroimage.2009.10.003");
pub(super) const SHINE: Paper = ("Shine et al. (2015)", "10.1016/j.neuroimage.2015.07.064");
pub(super) const SIZEMORE: Paper =
    ("Sizemore and Bassett (2018)", "10.1016/j.neuroimage.2017.06.081");
pub(super) const TANG: Paper = ("Tang et al. (2010)", "10.1103/PhysRevE.81.055101");
pub(super) const THOMPSON: Paper =
    ("Thompson, Brantefors and Fransson (2017)", "10.1162/NETN_a_00011");
pub(super) const WATTS: Paper = ("Watts and Strogatz (1998)", "10.1038/30918");
