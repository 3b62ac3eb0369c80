using System.Runtime.InteropServices;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;

namespace VgpencrCluster.Core.Problem.Matrices;

/// <summary>
/// The small part of a dataset, stored after the large part. A journal knows its data by the hash of these bytes,
/// so a change of layout needs a migration.
/// </summary>
/// <param name="Storage">What the large part holds.</param>
/// <param name="RowCount">The number of rows, which is also their total weight.</param>
/// <param name="Groups">The groups of the design's columns.</param>
/// <param name="Items">Deals the rows or blocks into folds.</param>
/// <param name="Means">Of each column and then the response, over all rows.</param>
/// <param name="Variances">Of the same, with divisor n; exactly 0 for a constant column.</param>
internal sealed record DatasetHeader(
    DatasetStorage Storage, int RowCount, GroupLayout Groups, Partitioner Items, double[] Means, double[] Variances)
{
    /// <summary>
    /// For inference, and for a response with a link. With a link, rows are stored without their weights, and the response's mean and
    /// variance count as 0 and 1.
    /// </summary>
    public Outcomes? Outcomes { get; init; }

    public double ResponseVariance => Variances[^1];

    /// <summary>Whether any group can be selected or dropped.</summary>
    public bool HasChoice => Groups.Droppable.Any(Varies);

    public bool Varies(int group) => Groups.Part<double>(Variances, group).ContainsAnyExcept(0);

    public static DatasetHeader ReadFromEnd(ByteStore store)
    {
        long offset = 0;
        store.Read(store.Length - sizeof(long), new Span<long>(ref offset));
        T[] Next<T>(int count)
            where T : struct
        {
            var values = new T[count];
            store.Read(offset, values.AsSpan());
            offset += MemoryMarshal.AsBytes(values.AsSpan()).Length;
            return values;
        }

        var counts = Next<int>(6);
        var (sizes, kept) = (Next<int>(counts[2]), Next<bool>(counts[2]));
        var items = new Partitioner((FoldKind)counts[3], counts[4], Next<int>(counts[5]));
        var (means, variances) = (Next<double>(sizes.Sum() + 1), Next<double>(sizes.Sum() + 1));
        var more = offset < store.Length - sizeof(long) ? Next<int>(4) : new int[4];
        var groups = new GroupLayout(sizes, kept) { PenaltyWeights = more[0] > 0 ? Next<double>(more[0]) : null };
        Outcomes? outcomes =
            more[1] > 0 ? new(Next<double>(more[1]), Next<double>(more[1]), Next<double>(more[2]), Next<bool>(more[3])) : null;
        if (offset < store.Length - sizeof(long) && Next<int>(2) is [var starts, var strata])
        {
            outcomes = outcomes! with { Starts = Next<double>(starts), Strata = Next<int>(strata) };
            outcomes = offset < store.Length - sizeof(long) ? outcomes with { Trials = Next<double>(outcomes.Count) } : outcomes;
        }

        return new((DatasetStorage)counts[0], counts[1], groups, items, means, variances) { Outcomes = outcomes };
    }

    public void AppendTo(ByteStore store)
    {
        var offset = store.Append([(int)Storage, RowCount, Groups.Count, (int)Items.Kind, Items.ItemCount, Items.Labels.Length]);
        store.Append<int>([.. Enumerable.Range(0, Groups.Count).Select(Groups.Size)]);
        store.Append<bool>([.. Enumerable.Range(0, Groups.Count).Select(Groups.IsKept)]);
        store.Append<int>(Items.Labels);
        store.Append<double>(Means);
        store.Append<double>(Variances);

        // Absent where there is nothing to add, as stored journals know such data by these bytes.
        if (Groups.PenaltyWeights is not null || Outcomes is not null)
        {
            var (penalties, outcomes) = (Groups.PenaltyWeights ?? [], Outcomes ?? new([], [], [], []));
            store.Append([penalties.Length, outcomes.Count, outcomes.Offsets.Length, outcomes.Events.Length]);
            Array.ForEach([penalties, outcomes.Response, outcomes.Weights, outcomes.Offsets], values => store.Append<double>(values));
            store.Append<bool>(outcomes.Events);
        }

        if (Outcomes is { Starts: [_, ..] } or { Strata: [_, ..] } or { Trials: [_, ..] })
        {
            store.Append([Outcomes.Starts.Length, Outcomes.Strata.Length]);
            store.Append<double>(Outcomes.Starts);
            store.Append<int>(Outcomes.Strata);
            store.Append<double>(Outcomes.Trials);
        }

        store.Append([offset]);
    }
}
