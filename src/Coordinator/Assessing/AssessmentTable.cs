using VgpencrCluster.Coordinator.Output;

namespace VgpencrCluster.Coordinator.Assessing;

/// <summary>The few lines that <c>assess</c> prints.</summary>
internal static class AssessmentTable
{
    public static Sentence Of(AssessmentResults results)
    {
        using var output = new Printout();
        var family = results.Family.WordUnlessDefault is { } word ? $", {word} family" : "";
        var label = results.Observed.Event is { } level ? $"; the event is {Wording.Quote(level)}" : "";
        output.WriteLine(results.Counts + family + label);
        output.WriteTable(results.FigureRows(value => $"{value:G4}"));
        output.WriteLine();
        output.WriteLine(
            $"Fitted to these rows, a model without columns has the {results.Family.Words.ShortError} {results.Performance.NullError:G4}.");
        output.WriteLine($"A calibrated model has the slope 1{(results.Performance.Intercept is null ? "" : " and the intercept 0")}.");
        if (results.Survival.Count > 0)
        {
            output.WriteTable(results.SurvivalRows(value => $"{value:F3}"));
        }

        return output.Text;
    }
}
