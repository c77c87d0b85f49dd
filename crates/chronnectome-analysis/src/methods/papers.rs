//! The papers that the built-in methods and the reports cite.

#![allow(missing_docs, reason = "each is named by its first author")]

use chronnectome_signal::About;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Paper {
    /// The authors with the year.
    pub citation: &'static str,
    pub doi: &'static str,
    pub title: &'static str,
    pub journal: &'static str,
}

impl Paper {
    /// The paper that a method cites. Of a method from another crate, only the authors and the DOI are known.
    pub fn of(about: About) -> Option<Self> {
        let unlisted = Self { citation: about.citation, doi: about.doi, title: "", journal: "" };
        let listed = ALL.iter().copied().find(|paper| paper.doi == about.doi);
        listed.or(Some(unlisted)).filter(|paper| !paper.citation.is_empty())
    }
}

pub(super) const fn about(name: &'static str, paper: Paper, definition: &'static str) -> About {
    About::new(name, definition).citing(paper.citation, paper.doi)
}

macro_rules! papers {
    ($($name:ident: $citation:literal, $doi:literal, $title:literal, $journal:literal;)+) => {
        $(pub const $name: Paper = Paper { citation: $citation, doi: $doi, title: $title, journal: $journal };)+
        const ALL: &[Paper] = &[$($name),+];
    };
}

papers! {
    ALLEN: "Allen et al. (2014)", "10.1093/cercor/bhs352",
        "Tracking whole-brain connectivity dynamics in the resting state",
        "Cerebral Cortex";
    BASSETT: "Bassett et al. (2011)", "10.1073/pnas.1018985108",
        "Dynamic reconfiguration of human brain networks during learning",
        "Proceedings of the National Academy of Sciences";
    BEHZADI: "Behzadi et al. (2007)", "10.1016/j.neuroimage.2007.04.042",
        "A component based noise correction method (CompCor) for BOLD and perfusion based fMRI",
        "NeuroImage";
    BENJAMINI: "Benjamini and Hochberg (1995)", "10.1111/j.2517-6161.1995.tb02031.x",
        "Controlling the false discovery rate: A practical and powerful approach to multiple testing",
        "Journal of the Royal Statistical Society, Series B";
    CABRAL: "Cabral et al. (2017)", "10.1038/s41598-017-05425-7",
        "Cognitive performance in healthy older adults relates to spontaneous switching between states of functional connectivity during rest",
        "Scientific Reports";
    CAMERON: "Cameron, Gelbach and Miller (2008)", "10.1162/rest.90.3.414", "Bootstrap-based improvements for inference with clustered errors", "The Review of Economics and Statistics";
    CHAN: "Chan et al. (2014)", "10.1073/pnas.1415122111",
        "Decreased segregation of brain systems across the healthy adult lifespan",
        "Proceedings of the National Academy of Sciences";
    CIRIC: "Ciric et al. (2017)", "10.1016/j.neuroimage.2017.03.020", "Benchmarking of participant-level confound regression strategies for the control of motion artifact in studies of functional connectivity", "NeuroImage";
    CLAUSET: "Clauset, Shalizi and Newman (2009)", "10.1137/070710111", "Power-law distributions in empirical data", "SIAM Review";
    CLEMENTI: "Clementi et al. (2010)", "10.1137/090756053",
        "Flooding time of edge-Markovian evolving graphs",
        "SIAM Journal on Discrete Mathematics";
    COLE: "Cole et al. (2019)", "10.1016/j.neuroimage.2018.12.054", "Task activations produce spurious but systematic inflation of task functional connectivity estimates", "NeuroImage";
    DECO: "Deco et al. (2017)", "10.1038/s41598-017-03073-5",
        "The dynamics of resting fluctuations in the brain: Metastability and its dynamical cortical core",
        "Scientific Reports";
    FASKOWITZ: "Faskowitz et al. (2020)", "10.1038/s41593-020-00719-y",
        "Edge-centric functional network representations of human cerebral cortex reveal overlapping system-level architecture",
        "Nature Neuroscience";
    FREEDMAN: "Freedman and Lane (1983)", "10.1080/07350015.1983.10509354",
        "A nonstochastic interpretation of reported significance levels",
        "Journal of Business and Economic Statistics";
    GAUVIN: "Gauvin et al. (2022)", "10.1137/19M1242252",
        "Randomized reference models for temporal networks",
        "SIAM Review";
    GOH: "Goh and Barabási (2008)", "10.1209/0295-5075/81/48002",
        "Burstiness and memory in complex systems",
        "Europhysics Letters";
    GUIMERA: "Guimerà and Amaral (2005)", "10.1038/nature03288",
        "Functional cartography of complex metabolic networks",
        "Nature";
    HANSEN: "Hansen et al. (2015)", "10.1016/j.neuroimage.2014.11.001",
        "Functional connectivity dynamics: Modeling the switching behavior of the resting state",
        "NeuroImage";
    HOLME: "Holme and Saramäki (2012)", "10.1016/j.physrep.2012.03.001",
        "Temporal networks",
        "Physics Reports";
    LAUMANN: "Laumann et al. (2017)", "10.1093/cercor/bhw265", "On the stability of BOLD fMRI correlations", "Cerebral Cortex";
    LEDOIT: "Ledoit and Wolf (2004)", "10.1016/S0047-259X(03)00096-4",
        "A well-conditioned estimator for large-dimensional covariance matrices",
        "Journal of Multivariate Analysis";
    LIEGEOIS: "Liégeois et al. (2017)", "10.1016/j.neuroimage.2017.09.012",
        "Interpreting temporal fluctuations in resting-state functional connectivity MRI",
        "NeuroImage";
    LINDQUIST: "Lindquist et al. (2014)", "10.1016/j.neuroimage.2014.06.052",
        "Evaluating dynamic bivariate correlations in resting-state fMRI: A comparison study and a new approach",
        "NeuroImage";
    LIU: "Liu and Duyn (2013)", "10.1073/pnas.1216856110",
        "Time-varying functional network information extracted from brief instances of spontaneous brain activity",
        "Proceedings of the National Academy of Sciences";
    MASLOV: "Maslov and Sneppen (2002)", "10.1126/science.1065103",
        "Specificity and stability in topology of protein networks",
        "Science";
    MATTAR: "Mattar et al. (2015)", "10.1371/journal.pcbi.1004533",
        "A functional cartography of cognitive systems",
        "PLOS Computational Biology";
    MCGRAW: "McGraw and Wong (1996)", "10.1037/1082-989X.1.1.30", "Forming inferences about some intraclass correlation coefficients", "Psychological Methods";
    MUCHA: "Mucha et al. (2010)", "10.1126/science.1184819",
        "Community structure in time-dependent, multiscale, and multiplex networks",
        "Science";
    NICHOLS: "Nichols and Holmes (2002)", "10.1002/hbm.1058",
        "Nonparametric permutation tests for functional neuroimaging: A primer with examples",
        "Human Brain Mapping";
    ONNELA: "Onnela et al. (2005)", "10.1103/PhysRevE.71.065103",
        "Intensity and coherence of motifs in weighted complex networks",
        "Physical Review E";
    PEDERSEN: "Pedersen et al. (2018)", "10.1101/179820",
        "On the relationship between instantaneous phase synchrony and correlation-based sliding windows for time-resolved fMRI connectivity analysis",
        "bioRxiv";
    POWER: "Power et al. (2012)", "10.1016/j.neuroimage.2011.10.018",
        "Spurious but systematic correlations in functional connectivity MRI networks arise from subject motion",
        "NeuroImage";
    PRICHARD: "Prichard and Theiler (1994)", "10.1103/PhysRevLett.73.951",
        "Generating surrogate data for time series with several simultaneously measured variables",
        "Physical Review Letters";
    RICHTER: "Richter et al. (2015)", "10.1016/j.neuroimage.2015.04.040",
        "A jackknife approach to quantifying single-trial correlation between covariance-based metrics undefined on a single-trial basis",
        "NeuroImage";
    ROSSI: "Rossi, Deslauriers-Gauthier and Natale (2024)", "10.1162/netn_a_00357",
        "On null models for temporal small-worldness in brain dynamics",
        "Network Neuroscience";
    RUBINOV: "Rubinov and Sporns (2010)", "10.1016/j.neuroimage.2009.10.003",
        "Complex network measures of brain connectivity: Uses and interpretations",
        "NeuroImage";
    SHINE: "Shine et al. (2015)", "10.1016/j.neuroimage.2015.07.064",
        "Estimation of dynamic functional connectivity using Multiplication of Temporal Derivatives",
        "NeuroImage";
    SIMONSOHN: "Simonsohn, Simmons and Nelson (2020)", "10.1038/s41562-020-0912-z", "Specification curve analysis", "Nature Human Behaviour";
    SIZEMORE: "Sizemore and Bassett (2018)", "10.1016/j.neuroimage.2017.06.081",
        "Dynamic graph metrics: Tutorial, toolbox, and tale",
        "NeuroImage";
    TANG: "Tang et al. (2010)", "10.1103/PhysRevE.81.055101",
        "Small-world behavior in time-varying graphs",
        "Physical Review E";
    THOMPSON: "Thompson, Brantefors and Fransson (2017)", "10.1162/NETN_a_00011",
        "From static to temporal network theory: Applications to functional brain connectivity",
        "Network Neuroscience";
    VIDAURRE: "Vidaurre, Smith and Woolrich (2017)", "10.1073/pnas.1705120114", "Brain network dynamics are hierarchically organized in time", "Proceedings of the National Academy of Sciences";
    WATTS: "Watts and Strogatz (1998)", "10.1038/30918",
        "Collective dynamics of 'small-world' networks",
        "Nature";
    ZALESKY: "Zalesky, Fornito and Bullmore (2010)", "10.1016/j.neuroimage.2010.06.041",
        "Network-based statistic: Identifying differences in brain networks",
        "NeuroImage";
}
