using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Analyses.Planning;

/// <summary>A unit that is ready to run. Higher priorities go first.</summary>
internal readonly record struct ReadyUnit(int Number, UnitKind Kind, Split Split, int Segment, double Priority)
{
    /// <summary>For a pass over one block of rows, its number from 1.</summary>
    public int Block { get; init; }
}

/// <summary>Turns a job into work units, and takes their results in any order. A cluster or <see cref="LocalRun"/> runs them.</summary>
internal interface IPlan<out TOrder, in TResult>
{
    int TotalUnits { get; }

    /// <summary>Of those, the checks and refits that follow the selection.</summary>
    int ClosingUnits { get; }

    IReadOnlyList<ReadyUnit> Start();

    TOrder OrderFor(int number);

    /// <summary>Takes a unit's result, once, and returns the units that were waiting for it.</summary>
    IReadOnlyList<ReadyUnit> Accept(int number, TResult result);
}
