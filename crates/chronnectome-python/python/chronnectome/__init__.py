"""Brain networks that change in time: from fMRI signals to graphs, their measures, null tests and group tests.

    import chronnectome as cn

    series = cn.TimeSeries(values, repetition_time=2.0)
    pipeline = cn.Pipeline()
    test = cn.NullTest(999).run(pipeline.network(series), pipeline.phase_surrogates(series), "clustering")

For a whole study, `run` takes a plan to a report. For one part of a study, start from `NullStudy`, `GroupStudy`,
`SmallWorldStudy`, `CommunityStudy` or `StateStudy`. `MeasureTransformer` makes features for scikit-learn. Signals are
[time, region], and temporal arrays [step, node, node]. Everything counts from 0. Tables are dicts of columns, for
`pandas.DataFrame`. What could mislead a conclusion is reported as a `DataWarning`.
"""

import typing as _typing

from ._communities import (
    Communities as Communities,
    CommunityResults as CommunityResults,
    CommunitySearch as CommunitySearch,
    CommunityStudy as CommunityStudy,
    SubjectCommunities as SubjectCommunities,
)
from ._figure import Figure as Figure
from ._geometric import (
    GeometricModel as GeometricModel,
    Geometry as Geometry,
    Hyperbolic as Hyperbolic,
    Square as Square,
    Torus as Torus,
)
from ._groups import (
    EdgeResults as EdgeResults,
    GroupResults as GroupResults,
    GroupStudy as GroupStudy,
    GroupTest as GroupTest,
    edge_components as edge_components,
    group_values as group_values,
)
from ._measures import (
    Latency as Latency,
    Measures as Measures,
    PathSummary as PathSummary,
    SmallWorldness as SmallWorldness,
    Synchrony as Synchrony,
)
from ._models import (
    Autoregression as Autoregression,
    BlockShuffle as BlockShuffle,
    Configuration as Configuration,
    DoubleEdgeSwap as DoubleEdgeSwap,
    ErdosRenyi as ErdosRenyi,
    MarkovContacts as MarkovContacts,
    MaslovSneppen as MaslovSneppen,
    Model as Model,
    PermutedTimes as PermutedTimes,
    PhaseRandomisation as PhaseRandomisation,
    RandomisedEdges as RandomisedEdges,
    RewiredSnapshots as RewiredSnapshots,
    ShuffledTimestamps as ShuffledTimestamps,
    SnapshotShuffle as SnapshotShuffle,
    TimeShuffle as TimeShuffle,
)
from ._native import (
    Atlas as Atlas,
    Cohort as Cohort,
    ContactSequence as ContactSequence,
    Fit as Fit,
    Graph as Graph,
    Participants as Participants,
    Recording as Recording,
    Subject as Subject,
    Sweep as Sweep,
    TemporalGraph as TemporalGraph,
    TimeSeries as TimeSeries,
    WeightedTemporalGraph as WeightedTemporalGraph,
    __version__ as __version__,
    allegiance_matrix as allegiance_matrix,
    assortativity as assortativity,
    average_clustering as average_clustering,
    burstiness as burstiness,
    community_labels as community_labels,
    connected_components as connected_components,
    density as density,
    distances as distances,
    fluctuability as fluctuability,
    global_efficiency as global_efficiency,
    inter_contact_times as inter_contact_times,
    leading_eigenvectors as leading_eigenvectors,
    local_efficiency as local_efficiency,
    node_betweenness as node_betweenness,
    node_burstiness as node_burstiness,
    node_clustering as node_clustering,
    node_degree as node_degree,
    node_fluctuability as node_fluctuability,
    node_local_efficiency as node_local_efficiency,
    node_temporal_betweenness as node_temporal_betweenness,
    node_temporal_correlation as node_temporal_correlation,
    node_temporal_degree as node_temporal_degree,
    node_volatility as node_volatility,
    pair_burstiness as pair_burstiness,
    pair_local_variation as pair_local_variation,
    pair_variability as pair_variability,
    pair_volatility as pair_volatility,
    path_length as path_length,
    path_summary as path_summary,
    reachability_latency as reachability_latency,
    read_participants as read_participants,
    recurrence as recurrence,
    small_world_curves as small_world_curves,
    small_world_joint_fit as small_world_joint_fit,
    small_world_per_degree as small_world_per_degree,
    small_worldness as small_worldness,
    step_clustering as step_clustering,
    step_degree as step_degree,
    step_efficiency as step_efficiency,
    step_negative_strength as step_negative_strength,
    step_strength as step_strength,
    step_volatility as step_volatility,
    synchrony as synchrony,
    temporal_clustering as temporal_clustering,
    temporal_correlation as temporal_correlation,
    temporal_distances as temporal_distances,
    temporal_efficiency as temporal_efficiency,
    temporal_local_clustering as temporal_local_clustering,
    temporal_path_length as temporal_path_length,
    transitivity as transitivity,
    triangle_count as triangle_count,
    volatility as volatility,
    volatility_share as volatility_share,
)
from ._nulls import (
    Ensemble as Ensemble,
    Fdr as Fdr,
    MeasureTest as MeasureTest,
    NullModel as NullModel,
    NullResults as NullResults,
    NullStudy as NullStudy,
    NullTest as NullTest,
    NullTestResult as NullTestResult,
    null_distributions as null_distributions,
)
from ._plan import Outcome as Outcome, run as run
from ._progress import Progress as Progress
from ._reading import (
    AtlasReader as AtlasReader,
    CohortFinder as CohortFinder,
    RecordingReader as RecordingReader,
    SyntheticBold as SyntheticBold,
    TimeSeriesReader as TimeSeriesReader,
)
from ._results import CohortValues as CohortValues, SubjectFailure as SubjectFailure
from ._signal import (
    Cleaning as Cleaning,
    Connectivity as Connectivity,
    EdgeRule as EdgeRule,
    Pipeline as Pipeline,
    SlidingWindow as SlidingWindow,
    SurrogateNetworks as SurrogateNetworks,
)
from ._small_world import SmallWorldStudy as SmallWorldStudy
from ._spherical import Spherical as Spherical, SphericalModel as SphericalModel
from ._states import (
    StateResults as StateResults,
    StateSearch as StateSearch,
    StateStudy as StateStudy,
    state_centres as state_centres,
    state_occupancies as state_occupancies,
    state_sequences as state_sequences,
)
from ._warnings import DataWarning as DataWarning

# Pickles and help then name the package, and so stay valid when a class moves within it.
for _item in list(globals().values()):
    if getattr(_item, "__module__", "").startswith("chronnectome._"):
        _item.__module__ = __name__

if _typing.TYPE_CHECKING:
    from ._transformer import MeasureTransformer as MeasureTransformer
else:

    def __getattr__(name: str) -> object:
        """Imports scikit-learn only for those who use the transformer."""
        if name != "MeasureTransformer":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from ._transformer import MeasureTransformer

        return MeasureTransformer
