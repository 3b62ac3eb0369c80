using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Coordinator.Studies;

/// <summary>One of the paper's performance metrics.</summary>
/// <param name="Name">Its column in the result files.</param>
/// <param name="Title">Its name in the plots.</param>
/// <param name="Of">Its value in one replication.</param>
/// <param name="SpansDecades">Whether methods differ by factors, which calls for a logarithmic axis.</param>
internal sealed record Measure(string Name, string Title, Func<Score, double> Of, bool SpansDecades = false)
{
    /// <summary>The columns of a study's files.</summary>
    public static IReadOnlyList<Measure> All(IReadOnlyList<StudyCell> cells) =>
    [
        new("youden", "Youden's J", score => score.Selection.Youden),
        new("mcc", "MCC", score => score.Selection.Mcc),
        cells[0].Spec.Options.Fit.Family == Family.Gaussian
            ? new("mspe", "MSPE", score => score.Error)
            : new("deviance", "Deviance per row", score => score.Error),
        new("mise", "MISE", score => score.Mise, SpansDecades: true),
        new("seconds", "Seconds", score => Math.Round(score.Seconds, 6), SpansDecades: true),
    ];

    /// <summary>Those that the study's design has.</summary>
    public static IReadOnlyList<Measure> In(IReadOnlyList<StudyCell> cells) =>
        [.. All(cells).Where(measure => cells.Any(cell => !double.IsNaN(measure.Over(cell).Mean)))];

    public Estimate Over(StudyCell cell) => Estimate.Of([.. cell.Scores.Select(Of)]);

    /// <summary>Such as "0.970 (0.008)".</summary>
    public string Text(StudyCell cell) => Over(cell) switch
    {
        (double.NaN, _) => "NA",
        (var mean, double.NaN) => $"{mean:F3}",
        var (mean, error) => $"{mean:F3} ({error:F3})",
    };
}
