using System.Text.Json;

namespace VgpencrCluster.Tabular.Models;

/// <summary>The sorted absolute errors of a model's cross-validation, from which its prediction intervals come.</summary>
/// <param name="Rows">The number of errors that there were.</param>
/// <param name="Ranks">Of those that are kept: from 1, ascending, and ending with <paramref name="Rows"/>.</param>
/// <param name="Errors">One for each rank.</param>
internal sealed record HeldOutErrors(int Rows, int[] Ranks, double[] Errors)
{
    public const string Key = "held_out_errors";

    /// <summary>A gap between kept ranks is at most this part of the errors above it, so a million rows keep about a thousand.</summary>
    private const int Gap = 100;

    /// <summary>So that 0.9 × 20 is 18, whichever way it rounds.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Null if any error is not finite.</summary>
    public static HeldOutErrors? Of(double[] errors)
    {
        var (sorted, ranks) = (Array.ConvertAll(errors, Math.Abs), new List<int>());
        Array.Sort(sorted);
        for (var above = 0; above < sorted.Length; above += Math.Max(1, above / Gap))
        {
            ranks.Add(sorted.Length - above);
        }

        ranks.Reverse();
        return Array.TrueForAll(sorted, double.IsFinite) ? new(sorted.Length, [.. ranks], [.. ranks.Select(at => sorted[at - 1])]) : null;
    }

    public static HeldOutErrors Read(JsonElement owner)
    {
        var json = owner.Field(Key);
        var rows = json.Count("rows", 1, int.MaxValue);
        var (ranks, errors) = (json.Items("ranks", rank => JsonFields.AsCount(rank, "ranks", 1, rows)), json.Numbers("errors"));
        if (!ranks.Contains(rows) || !ranks.SequenceEqual(ranks.Distinct().Order()))
        {
            throw JsonFields.Wrong("ranks", "ascending, up to 'rows'");
        }

        return errors.Length == ranks.Length && errors[0] >= 0 && errors.SequenceEqual(errors.Order())
            ? new(rows, ranks, errors)
            : throw JsonFields.Wrong("errors", "one for each rank, not negative and never falling");
    }

    /// <summary>The rows that an interval of this level needs.</summary>
    public static double RowsFor(double level) => Math.Ceiling((level / (1 - level)) - Rounding);

    /// <summary>
    /// A new error is as likely to take any of the n + 1 places among these, so the one of rank ⌈(n + 1) level⌉ bounds it with at
    /// least that probability. Null where there is no such rank.
    /// </summary>
    public double? HalfWidth(double level) =>
        Array.FindIndex(Ranks, rank => rank >= ((Rows + 1.0) * level) - Rounding) is >= 0 and var place ? Errors[place] : null;

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject(Key);
        json.WriteNumber("rows", Rows);
        json.WriteArray("ranks", Ranks, json.WriteNumberValue);
        json.WriteNumbers("errors", Errors);
        json.WriteEndObject();
    }
}
