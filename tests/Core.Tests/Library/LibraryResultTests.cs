using System.Text.Json;
using System.Text.Json.Nodes;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Core.Tests.Library;

/// <summary>The public API's numbers. Expected values are R's, from tests/Reference.</summary>
public class LibraryResultTests
{
    [Theory]
    [InlineData("additive")]
    [InlineData("categorical")]
    [InlineData("varying")]
    [InlineData("wide")]
    public void Shuffled_columns_give_the_values_of_R(string name)
    {
        var (data, x, folds, expected) = Load(name);
        double[] Numbers(JsonNode node) => node.Deserialize<double[]>();
        var result = Vgpencr.CrossValidate(data, new CrossValidationOptions
        {
            Folds = FoldScheme.Given(folds),
            Estimator = new VgpencrOptions { LambdaCount = (int)expected["lambdas"], PathTolerance = 1e-11 },
        });
        Close.Relative(Numbers(expected["elbo"]), result.Elbo, 1e-7);
        Close.Relative(Numbers(expected["lambda"]), [.. result.Path.Select(model => model.Lambda)], 1e-7);
        Close.Relative(Numbers(expected["error"]), result.Errors, 1e-7);
        Close.Relative(Numbers(expected["se"]), result.StandardErrors, 1e-7);
        foreach (var rule in Rules.All)
        {
            var (step, word) = (result.IndexOf(rule), rule.Word());
            Assert.Equal((int)expected["step"][word], step + 1);
            Assert.Equal((int)expected["selected"][step], result.Path[step].SelectedGroups.Count);
            Close.Relative(Numbers(expected["fitted"][word]), result.Path[step].Predict(x), 1e-7);
        }

        Close.Relative(Numbers(expected["fitted"]["paired"]), result.Model.Predict(x.ToArray()), 1e-7);
        Assert.Null(result.NestedErrors);
    }

    [Fact]
    public void A_fit_returns_the_model_at_a_lambda_or_a_level()
    {
        var (data, x, _, expected) = Load("additive");
        var step = (int)expected["step"]["1se"] - 1;
        var (fit, fitted) = (Vgpencr.Fit(data), expected["fitted"]["1se"].Deserialize<double[]>());
        Assert.Null(fit.Model);
        Close.Relative(fitted, Vgpencr.Fit(data, new VgpencrOptions { Lambda = (double)expected["lambda"][step] }).Model.Predict(x), 1e-4);
        var inside = fit.CredibleLevels.ToList().FindIndex(level => level <= 0.5);
        var atLevel = Vgpencr.Fit(data, new VgpencrOptions { CredibleLevel = 0.5 }).Model;
        Assert.InRange(atLevel.Lambda, fit.Path[inside].Lambda, fit.Path[inside - 1].Lambda);
    }

    [Fact]
    public void Threads_change_no_number_and_progress_rises_to_one()
    {
        var (data, shares) = (Load("additive").Data, new List<double>());
        var alone = Vgpencr.CrossValidate(data, new() { Estimator = new() { MaxThreads = 1 } }, new Listener(shares.Add));
        Assert.Equal(alone.Errors, Vgpencr.CrossValidate(data, new() { Estimator = new() { MaxThreads = 4 } }).Errors);
        Assert.True(shares.Count > 10);
        Assert.Equal(shares.Distinct().Order(), shares);
        Assert.Equal(1, shares[^1]);
    }

    [Fact]
    public void Cancelling_stops_a_run_under_way()
    {
        using var stop = new CancellationTokenSource();
        var (data, reports) = (Load("additive").Data, 0);
        var listener = new Listener(_ =>
        {
            if (++reports == 3)
            {
                stop.Cancel();
            }
        });
        Assert.ThrowsAny<OperationCanceledException>(() => Vgpencr.CrossValidate(data, new() { Repeats = 1000 }, listener, stop.Token));
        Assert.Equal(3, reports);
        Assert.ThrowsAny<OperationCanceledException>(() => Vgpencr.Fit(data, cancellationToken: stop.Token));
    }

    private static (GroupedData Data, Matrix<double> X, int[] Folds, JsonNode Expected) Load(string name)
    {
        var expected = JsonNode.Parse(File.ReadAllText(Repository.Reference(name + ".expected.json")));
        var options = new FrameOptions((string)expected["formula"]) { FoldColumn = (UserOption.FoldColumn, "fold") };
        using var frame = ModelFrame.Load(Repository.Reference(name + ".csv"), options, _ => { });
        var columns = frame.Groups.Columns;
        var values = new double[frame.RowCount * columns];
        frame.Fill(0, frame.RowCount, values, columns);
        int[] order = [.. Enumerable.Range(0, columns)];
        new Random(5).Shuffle(order);
        var labels = frame.Design.Groups.SelectMany(group => group.ColumnNames, (group, _) => group.Name).ToArray();
        var x = Matrix<double>.Build.Dense(frame.RowCount, columns, (row, column) => values[(row * columns) + order[column]]);
        return (new GroupedData(x, frame.Response, order.Select(column => labels[column])), x, frame.FoldLabels, expected);
    }

    /// <summary>Unlike <see cref="Progress{T}"/>, it hears each report at once.</summary>
    private sealed class Listener(Action<double> hear) : IProgress<double>
    {
        public void Report(double value) => hear(value);
    }
}
