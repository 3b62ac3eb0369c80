using System.Globalization;
using System.Text.Json;
using VgpencrCluster.Core.Analyses.Assessing;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Assessing;

/// <summary>Expected values are those of glm, coxph, concordance and survfit, from tests/Reference/assess.R.</summary>
public sealed class AssessmentReferenceTests : IDisposable
{
    private static readonly Dictionary<string, Case> Cases = JsonSerializer.Deserialize<Dictionary<string, Case>>(
        File.ReadAllText(Repository.File("tests/Reference/assess.expected.json")), JsonSerializerOptions.Web);

    private readonly ScratchFolder _folder = new();

    public static TheoryData<string> Names => [.. Cases.Keys];

    public void Dispose() => _folder.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void A_model_of_one_half_has_on_the_other_the_figures_of_R(string name)
    {
        var expected = Cases[name];
        var rows = NewRowsOf(expected);

        var found = Performance.Of(rows, 0.95, warning => Assert.Fail(warning.Code.ToString()));

        List<Figure> figures = [found.Error, found.Slope, .. found.Intercept is { } intercept ? [intercept] : Array.Empty<Figure>()];
        figures.AddRange(found.Metrics.Select(entry => entry.Figure));
        Close.Absolute([.. expected.Values, expected.NullError], [.. figures.Select(figure => figure.Value), found.NullError], 1e-4);
        Close.Relative(expected.Errors, [.. figures.Select(figure => figure.Error)], 1e-3);
        Assert.All(figures, figure => Assert.InRange(figure.Value, figure.Lower, figure.Upper));
        if (expected.Time is { } time)
        {
            var all = SurvivalCalibration.Of(rows, [time], 0.95, _ => { })[0];
            Close.Absolute(expected.Survival, [all.Predicted, all.Observed.Value, all.Observed.Error], 1e-5);
        }
    }

    [Fact]
    public void Survival_of_start_stop_rows_is_refused() => Assert.Contains(
        "start later",
        Assert.Throws<InputException>(() => SurvivalCalibration.Of(NewRowsOf(Cases["start-stop"]), [30], 0.95, _ => { })).Message);

    private NewRows NewRowsOf(Case study)
    {
        var options = new FrameOptions(study.Formula)
        {
            Family = Family.Of(Enum.Parse<ResponseFamily>(study.Family, ignoreCase: true)),
            WeightColumn = study.Weights,
        }.WithSpecialTerms();
        using var frame = ModelFrame.Load(Half(study, 1), options, _ => { });
        var fit = new AnalysisOptions { Lambdas = 2, Lambda = 1, Fit = new() { Family = options.Family } };
        using var setup = AnalysisSetup.Prepare(frame, fit, DesignNames.Of(frame.Design, study.Table), _ => { }, cores: 1, default);
        var analysis = setup.Run(slots: 1, progress: null, default);
        var model = new Model(frame.Design, analysis.Model.Intercept, analysis.Model.Totals, "vgpencr", 1, double.NaN)
        {
            Family = options.Family,
            Baseline = analysis.Baseline,
        };
        var reader = new OutcomeReader(model, options, study.Table, _ => { });
        Prediction.Score(
            model, Half(study, 0), new(), fillsAbsentVariants: false, _ => { }, readsBaselines: model.Baseline is not null,
            outcomes: reader);
        return reader.Result.Rows;
    }

    private string Half(Case study, int remainder)
    {
        var lines = File.ReadAllLines(Repository.File($"tests/Reference/{study.Table}.csv"));
        var column = Array.IndexOf(lines[0].Split(','), study.Unit);
        int UnitOf(string line, int row) => column < 0 ? row : int.Parse(line.Split(',')[column], CultureInfo.InvariantCulture);
        return _folder.Write(
            $"{remainder}.csv", string.Join('\n', lines.Where((line, row) => row == 0 || UnitOf(line, row) % 2 == remainder)));
    }

    private sealed record Case(
        string Table, string Family, string Formula, string Weights, string Unit, double[] Values, double[] Errors, double NullError,
        double? Time, double[] Survival);
}
