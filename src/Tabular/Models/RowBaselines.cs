using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Formulas.Learning;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Models;

/// <summary>The baseline hazard of each new row under a Cox model with strata.</summary>
/// <param name="strata">Of the model.</param>
/// <param name="baselines">One for each of those.</param>
/// <param name="places">For each row of the file, as <see cref="Strata.Read"/> gives them.</param>
internal sealed class RowBaselines(Strata strata, BaselineHazard[] baselines, int[] places)
{
    /// <summary>Null for a row without a stratum, or with one that the training data lacked.</summary>
    public BaselineHazard? this[int row] => places[row] < 0 ? null : baselines[places[row]];

    /// <summary>Warns of the rows that have a link but no baseline. Null where the model has no strata.</summary>
    public static RowBaselines? Read(Model model, Table table, double[] links, Action<Diagnostic> warn)
    {
        if (model is not { Design.Strata: { } strata, Baseline.Strata: { } baselines })
        {
            return null;
        }

        ColumnTypes.RequireNumbers(table, strata.Feature.Input, _ => $"{strata.Label} needs numbers there.");
        var rows = new RowSelection(table, new bool[table.RowCount]);
        var places = strata.Read(rows);
        var lacking = Enumerable.Range(0, places.Length).Where(row => places[row] < 0 && !double.IsNaN(links[row])).ToList();
        if (lacking is [var first, ..])
        {
            var found = strata.Match.Source.Read(rows, first, 1)[0] is { } level ? Wording.Quote(level) : "missing";
            warn(new(Code.NoPrediction,
                $"No survival for {lacking.Count:N0} of {places.Length:N0} rows, as the model has no baseline hazard for their stratum: in "
                + $"{table.NameRow(first)}, {strata.Label} is {found}. The training data had {Wording.QuoteAll(strata.Match.Levels)}. "
                + $"Their relative risks still hold within a stratum."));
        }

        return new(strata, baselines, places);
    }

    /// <summary>A warning for the first stratum of these rows whose follow-up does not cover the times.</summary>
    public Diagnostic? BeyondFollowUp(double[] times, Sentence subject)
    {
        var found = places.Where(place => place >= 0).Distinct().Order()
            .Select(place => baselines[place]
                .BeyondFollowUp(times, $"In the stratum {Wording.Quote(strata.Match.Levels[place])}, {subject}"))
            .OfType<Diagnostic>().ToList();
        return found is [var first, _, ..]
            ? first with { Text = $"{first.Text} The follow-up of {found.Count - 1:N0} more of the strata falls short too." }
            : found.FirstOrDefault();
    }
}
