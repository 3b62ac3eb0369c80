using VgpencrCluster.Core.Foundation.Storage;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>
/// A job as the cluster sees it: one input for every worker, and units that are pure functions of that input and
/// their order. One thread at a time uses it. Its outcome does not depend on the order in which results arrive.
/// </summary>
internal interface IJob
{
    /// <summary>Tells a worker how to read the input and the orders.</summary>
    JobKind Kind { get; }

    /// <summary>All that a worker needs besides its orders. It may be larger than memory.</summary>
    ByteStore Input { get; }

    /// <summary>
    /// Where the input only says how to make the data: the hash of that data. A journal then knows the job as the analysis that is sent
    /// the data itself, so either resumes the other.
    /// </summary>
    string? DataHash => null;

    /// <summary>
    /// Each option that decides the results, by its name on the command line. With the input's hash, they tell this
    /// job's journal from another's.
    /// </summary>
    IReadOnlyDictionary<string, string> Options { get; }

    /// <summary>An estimate of the memory that one running unit takes.</summary>
    long BytesPerSlot { get; }

    /// <summary>The job is complete when this many results have been accepted. It grows where results call for more units.</summary>
    int TotalUnits { get; }

    /// <summary>Of those, the final checks and refits. Earlier releases had none, so a journal does not know its job by them.</summary>
    int ClosingUnits => 0;

    /// <summary>The units in each part of the job. Those of one part take about equally long, so they foretell each other.</summary>
    IReadOnlyList<int> PartSizes => [TotalUnits];

    int PartOf(int unitId) => 0;

    /// <summary>The units that wait for nothing.</summary>
    IReadOnlyList<Unit> Start();

    /// <summary>What a worker needs to run a unit that is ready and has no result yet. It may exceed a frame.</summary>
    byte[] OrderFor(int unitId);

    /// <summary>Whether a ready unit's stored result is still the one that is wanted. If not, the unit runs again.</summary>
    bool Serves(int unitId, byte[] stored) => true;

    /// <summary>Whether the journal has a place for the unit's result.</summary>
    bool IsJournalled(int unitId) => true;

    /// <summary>Takes a unit's result, exactly once, and returns the units that were waiting for it.</summary>
    IReadOnlyList<Unit> Accept(int unitId, byte[] result);
}

internal enum JobKind
{
    Analysis = 1,
    TimedWaits = 2,
    Study = 3,
    Inference = 4,
    Reading = 5,

    /// <summary>Each worker makes the rows itself, from a table in parts.</summary>
    SharedRows = 6,
}

/// <summary>A unit that is ready to run.</summary>
/// <param name="Id">The same in every run of the job.</param>
/// <param name="Label">Names the unit for people.</param>
/// <param name="Priority">Higher goes first: units that others wait for, then the longest.</param>
/// <param name="Home">Units with the same one stay with one worker while it is there, since it keeps what they share.</param>
internal sealed record Unit(int Id, UnitLabel Label, double Priority, int? Home = null);

/// <summary>A unit's place in the job. Numbers count from 1, and 0 means that the unit has none.</summary>
internal sealed record UnitLabel(string Kind, int Repeat = 0, int Fold = 0, int InnerFold = 0, int Segment = 0)
{
    public int Batch { get; init; }

    public string InWords()
    {
        (string Name, int Number)[] places =
            [("repeat", Repeat), ("fold", Fold), ("inner fold", InnerFold), ("segment", Segment), ("batch", Batch)];
        return Kind + string.Concat(places.Where(place => place.Number > 0).Select(at => $", {at.Name} {at.Number}"));
    }
}
