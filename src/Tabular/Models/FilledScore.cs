using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>
/// How much of each row's genetic score rests on means that stand in for missing calls. A variant weighs as much as the variance that it
/// adds to the score.
/// </summary>
internal sealed class FilledScore
{
    /// <summary>From these shares on, for all rows and for any one, the predictions deserve a warning.</summary>
    private const double MuchOfAll = 0.1, MuchOfOne = 0.5;

    /// <summary>Even good data lack a call here and there, so somebody always lacks the one that matters most.</summary>
    private const int StrayCalls = 2;

    /// <summary>So that a variant without any spread is not overlooked.</summary>
    private const double LeastVariance = 1e-6;

    private readonly Table _table;
    private readonly int _variants;
    private readonly List<(string Variant, double Share)> _culprits = [];
    private readonly List<int> _uncalled = [];
    private readonly bool _hasPoorRow;

    /// <param name="table">With the variants attached.</param>
    /// <param name="weights">As <see cref="VariantWeights"/> gives them.</param>
    /// <param name="isDropped">The rows without a prediction. Those that have no call at all are added.</param>
    /// <param name="standsWithoutVariants">Whether the model has other predictors, which may serve alone if no variant is there.</param>
    public FilledScore(Table table, Dictionary<string, double> weights, bool[] isDropped, bool standsWithoutVariants)
    {
        (_table, Shares) = (table, new double[table.RowCount]);
        var variants = weights.Where(entry => table[entry.Key].Attached is PlinkCalls)
            .Select(entry => (Name: entry.Key, Calls: (PlinkCalls)table[entry.Key].Attached!, Weight: entry.Value))
            .Select(each => each with { Weight = each.Weight * Math.Max(LeastVariance, each.Calls.Missing * (2 - each.Calls.Missing) / 2) })
            .ToList();
        var (total, gaps) = (variants.Sum(variant => variant.Weight), new int[table.RowCount]);
        _variants = variants.Count;
        foreach (var (name, calls, weight) in variants)
        {
            var (codes, share, lacking) = (calls.Codes(0, table.RowCount), total > 0 ? weight / total : 1.0 / _variants, 0);
            for (var row = PlinkCalls.NextGap(codes, 0); row < table.RowCount; row = PlinkCalls.NextGap(codes, row + 1))
            {
                if (!isDropped[row])
                {
                    (Shares[row], gaps[row], lacking) = (Shares[row] + share, gaps[row] + 1, lacking + 1);
                }
            }

            _culprits.Add((name, share * lacking));
        }

        var needsCalls = _variants > 0 && (!standsWithoutVariants || variants.Exists(variant => !variant.Calls.IsAbsent));
        for (var row = 0; row < table.RowCount; row++)
        {
            Shares[row] = isDropped[row] ? double.NaN : _variants > 0 && gaps[row] == _variants ? 1 : Shares[row];
            _hasPoorRow |= Shares[row] >= MuchOfOne && gaps[row] > StrayCalls;
            if (needsCalls && gaps[row] == _variants)
            {
                _uncalled.Add(row);
                isDropped[row] = true;
            }
        }
    }

    /// <summary>For each row of the table; NaN where something else leaves it without a prediction.</summary>
    public double[] Shares { get; }

    /// <summary>Warns where much was filled in. Where it was little, returns the same words as a note; otherwise null.</summary>
    public string? Report(Action<Diagnostic> warn)
    {
        var scored = Shares.Index().Where(row => !double.IsNaN(row.Item)).ToList();
        if (!scored.Exists(row => row.Item > 0))
        {
            return null;
        }

        var (mean, (worstRow, worst)) = (scored.Average(row => row.Item), scored.MaxBy(row => row.Item));
        var culprits = _culprits.Where(variant => variant.Share > 0).OrderByDescending(variant => variant.Share);
        var finding = $"{Percent(mean)} of the genetic score was filled in, by training means in place of missing calls at "
            + $"{Wording.QuoteAll(culprits.Select(variant => variant.Variant))}."
            + (Percent(worst) == Percent(mean) ? "" : $" The most is {Percent(worst)}, in {_table.NameRow(worstRow)}.");
        if (mean < MuchOfAll && !_hasPoorRow && _uncalled is [])
        {
            return finding;
        }

        warn(new(Code.FilledIn, finding + (_uncalled.Count == scored.Count ? "" : " That draws those predictions towards the average.")));
        if (_uncalled is [var first, ..])
        {
            warn(new(Code.NoPrediction,
                $"No prediction for {_uncalled.Count:N0} of {_table.RowCount:N0} rows, which have no call at any of the model's "
                + $"{Wording.Count(_variants, "variant")}. The first is {_table.Locate(first)}."));
        }

        return null;
    }

    private static string Percent(double share) => FormattableString.Invariant($"{Math.Max(0.01, 100 * share):G3}%");
}
