using System.Numerics;

namespace VgpencrCluster.Core.Analyses.DataChecks;

/// <summary>
/// Finds rows that equal others in every predictor and the response, beyond chance. A copy in the training rows gives a held-out
/// row away. Chance is never judged by the predictors alone, as those may depend on each other in any way.
/// </summary>
internal sealed class CopiedRows
{
    /// <summary>Fewer copies than this, or than this share of the rows, change no result much.</summary>
    private const double FewestCopies = 5, LeastShare = 0.02;

    /// <summary>A row is unique, or only rare, where independent variables would give it fewer twins than this.</summary>
    private const double UniqueRow = 1e-4, RareRow = 0.5;

    /// <summary>Of one class, so many rare rows must be repeated.</summary>
    private const int FewestRareRows = 10;

    /// <summary>How often a value counts as occurring in other rows where none has it.</summary>
    private const double Unseen = 0.05;

    /// <summary>What is seen must differ from what chance gives by this factor.</summary>
    private const double BeyondChance = 4;

    private const int SampledRows = 30_000;

    private readonly IUserData _data;
    private readonly int[]? _together;
    private readonly RowSample _sample;
    private readonly RowKeys _keys;
    private readonly ulong[] _responses;
    private readonly ulong[] _predictors;
    private readonly double _fewest;

    /// <param name="data">The rows.</param>
    /// <param name="together">Rows with the same one of these labels share a fold. Null where rows are dealt singly.</param>
    public CopiedRows(IUserData data, int[]? together)
    {
        // A sample holds both of a pair of rows with a chance of its share squared, so it must grow with the root of the rows.
        (_data, _together) = (data, together);
        _sample = new RowSample(data.RowCount, Math.Max(SampledRows, (int)(50 * Math.Sqrt(data.RowCount))));
        _keys = new RowKeys(data, _sample);
        (_responses, _predictors) = (_keys.OfResponse(), new ulong[Count]);
        _fewest = Math.Max(FewestCopies, LeastShare * Count * Count / data.RowCount);
    }

    private int Count => _sample.Rows.Length;

    public void Report(string source, Action<Diagnostic> warn)
    {
        if (!TryKeyPredictors())
        {
            return;
        }

        // The rows that agree in all predictors, and among them those that agree in the response too.
        List<int[][]> sets = [.. Enumerable.Range(0, Count).GroupBy(place => _predictors[place])
            .Select(set => set.GroupBy(place => _responses[place]).Select(same => same.ToArray()).ToArray())];
        var twins = ExpectedTwins();
        List<int[][]> Rarer(double limit) => sets.FindAll(set => twins[set[0][0]] < limit);
        if ((AgreeTooOften(Rarer(UniqueRow)) ?? AgreeTooOften(MostlyRepeated(Rarer(RareRow))) ?? AmongFineResponses(sets))
            is not { } unexplained)
        {
            return;
        }

        var example = unexplained.First(same => Strays(same).Any());
        var copies = sets.SelectMany(set => set).Sum(same => same.Length - 1);
        var rows = _sample.IsWhole ? $"the {Count:N0} rows" : $"a sample of {Count:N0} rows";
        warn(new(Code.CopiedRows,
            $"Of {rows} in {source}, {copies:N0} are exact copies of others in every term and the response, more than chance explains: "
            + $"{NameOf(Strays(example).First())} repeats {NameOf(example[0])}, for one. Copies pass for new evidence, so held-out errors "
            + $"and p-values are too small, and noise is selected. If rows were upsampled or joined twice, use each once; classes need no "
            + $"balancing. If they are records of one subject, keep those together with {UserOption.FoldBy}."));
    }

    private string NameOf(int place) => _data.NameRow(_sample.Rows[place]);

    /// <summary>Of equal rows, those that can be in another fold than the first.</summary>
    private IEnumerable<int> Strays(int[] same) =>
        same.Skip(1).Where(place => _together is null || _together[_sample.Rows[place]] != _together[_sample.Rows[same[0]]]);

    private bool AreEnough(List<int[]> copied) => copied.Sum(same => Strays(same).Count()) >= _fewest;

    /// <summary>Gives up once too few rows are still alike, which on most data is after one or two variables.</summary>
    private bool TryKeyPredictors()
    {
        bool HasCopies() => Count - _predictors.Zip(_responses, (row, response) => row + response).ToHashSet().Count >= _fewest;

        foreach (var (index, variable) in _keys.OfPredictors().Index())
        {
            variable.ForEach(entry => _predictors[entry.Place] += entry.Hash);
            if (BitOperations.IsPow2(index + 1) && !HasCopies())
            {
                return false;
            }
        }

        return HasCopies();
    }

    /// <summary>Upsampling repeats most of a class's rare rows, where chance repeats only a few of them.</summary>
    private List<int[][]> MostlyRepeated(List<int[][]> rare) =>
    [
        .. from set in rare
           group set by _responses[set.MaxBy(same => same.Length)![0]] into alike
           let repeated = alike.Count(set => Array.Exists(set, same => same.Length > 1))
           where repeated >= FewestRareRows && 2 * repeated >= alike.Count()
           from set in alike
           select set,
    ];

    /// <summary>
    /// Of rows that are too rare to meet again by chance. Those may still be of one cluster, which shares its predictors,
    /// but then their responses would often differ.
    /// </summary>
    private List<int[]>? AgreeTooOften(List<int[][]> sets)
    {
        var counts = _responses.CountBy(response => response).ToDictionary();
        double Differing(int[][] set) => set.Skip(1).Sum(same => same.Length);
        double ByChance(int[][] set) =>
            (set.Sum(same => same.Length) - 1) * (1 - ((counts[_responses[set[0][0]]] - set[0].Length) / (double)Count));

        var (copied, expected) = (sets.SelectMany(set => set).ToList(), sets.Sum(ByChance));
        return AreEnough(copied) && BeyondChance * (sets.Sum(Differing) + 0.5) <= expected ? copied : null;
    }

    /// <summary>For each row, the others that would have its predictors if the variables were independent.</summary>
    private double[] ExpectedTwins()
    {
        var sizes = _predictors.CountBy(key => key).ToDictionary();
        var (logarithms, ofZeros) = (new double[Count], 0.0);
        foreach (var variable in _keys.OfPredictors())
        {
            var counts = variable.CountBy(entry => entry.Hash).ToDictionary();
            var zero = Math.Log(Math.Max(Unseen, Count - variable.Count) / Count);
            ofZeros += zero;
            foreach (var (place, hash) in variable)
            {
                logarithms[place] += Math.Log(Math.Max(Unseen, counts[hash] - sizes[_predictors[place]]) / Count) - zero;
            }
        }

        return Array.ConvertAll(logarithms, logarithm => Count * Math.Exp(logarithm + ofZeros));
    }

    /// <summary>
    /// Where few discrete predictors repeat anyway, a finely measured response still should not. Its chance to is judged by its ties
    /// between other rows, and by how closely the values of one set fill the grid that it was rounded to.
    /// </summary>
    private List<int[]>? AmongFineResponses(List<int[][]> sets)
    {
        double ValueOf(int[] same) => _data.Response[_sample.Rows[same[0]]];
        static IEnumerable<double> Gaps(IEnumerable<double> values)
        {
            var sorted = values.Distinct().Order().ToList();
            return sorted.Zip(sorted.Skip(1), (lower, higher) => higher - lower);
        }

        var distinct = sets.SelectMany(set => set).ToList();
        var (counts, step) = (distinct.CountBy(ValueOf).ToDictionary(), Gaps(distinct.Select(ValueOf)).DefaultIfEmpty().Min());
        var mixed = sets.FindAll(set => set.Length > 1);
        var byTies = mixed.Sum(set => set.Sum(same => Math.Min(1, (set.Length - 1.0) * (counts[ValueOf(same)] - 1) / distinct.Count)));
        var byGrid = mixed.Sum(set => Gaps(set.Select(ValueOf)).Sum(gap => step / gap));
        var copied = mixed.SelectMany(set => set).Where(same => same.Length > 1).ToList();
        return AreEnough(copied) && copied.Count >= BeyondChance * (Math.Max(byTies, byGrid) + 2) ? copied : null;
    }
}
