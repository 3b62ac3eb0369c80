namespace VgpencrCluster.Core.Tests.Library;

/// <summary>What the public API refuses, and in which words.</summary>
public class LibraryGuardTests
{
    private static readonly double[,] X = { { 1, 7, 3 }, { 2, 1, 4 }, { 3, 8, 1 }, { 4, 2, 5 }, { 5, 8, 9 }, { 6, 1, 2 } };
    private static readonly double[] Y = [1.1, 2, 2.9, 4.2, 5, 5.9];
    private static readonly string[] Groups = ["a", "b", "b"];
    private static readonly GroupedData Data = new(X, Y, Groups);

    [Fact]
    public void Bad_data_is_refused_with_its_place()
    {
        Refuses<ArgumentException>("x[1, 0] is NaN", () => new GroupedData(new[,] { { 1, 2 }, { double.NaN, 3 } }, [1, 2], ["a", "b"]));
        Refuses<ArgumentException>("y[5] is Infinity", () => new GroupedData(X, [.. Y[..5], double.PositiveInfinity], Groups));
        Refuses<ArgumentException>("y has 5 values, but x has 6 rows", () => new GroupedData(X, Y[1..], Groups));
        Refuses<ArgumentException>("groups has 2 values, but x has 3 columns", () => new GroupedData(X, Y, ["a", "b"]));
        Refuses<ArgumentException>("group is null", () => new GroupedData(X, Y, ["a", "b", null]));
        Refuses<ArgumentException>("two rows or more", () => new GroupedData(new double[0, 3], [], Groups));
        Refuses<ArgumentException>("one column or more", () => new GroupedData(new double[6, 0], Y, []));
        Refuses<ArgumentException>("group 'c'", () => new GroupedData(X, Y, Groups) { KeptGroups = ["c"] });
        Refuses<ArgumentException>("Weights has 1 values", () => new GroupedData(X, Y, Groups) { Weights = [1] });
        Assert.All(
            [0, -1, double.NaN, double.PositiveInfinity],
            weight => Refuses<ArgumentException>(
                "positive and finite", () => new GroupedData(X, Y, Groups) { Weights = [1, 1, 1, 1, 1, weight] }));
    }

    [Fact]
    public void Options_out_of_range_are_refused_by_name()
    {
        Refuses<ArgumentOutOfRangeException>("LambdaCount", () => new VgpencrOptions { LambdaCount = 1 });
        Refuses<ArgumentOutOfRangeException>("Lambda must", () => new VgpencrOptions { Lambda = 0 });
        Refuses<ArgumentOutOfRangeException>("CredibleLevel", () => new VgpencrOptions { CredibleLevel = 95 });
        Refuses<ArgumentOutOfRangeException>("Tau", () => new VgpencrOptions { Tau = double.NaN });
        Refuses<ArgumentOutOfRangeException>("Tolerance", () => new VgpencrOptions { Tolerance = double.NaN });
        Refuses<ArgumentOutOfRangeException>("PathTolerance", () => new VgpencrOptions { PathTolerance = -1 });
        Refuses<ArgumentOutOfRangeException>("MaxCycles", () => new VgpencrOptions { MaxCycles = 1 });
        Refuses<ArgumentOutOfRangeException>("MaxThreads", () => new VgpencrOptions { MaxThreads = 0 });
        Refuses<ArgumentOutOfRangeException>("Repeats", () => new CrossValidationOptions { Repeats = 0 });
        Refuses<ArgumentOutOfRangeException>("InnerFolds", () => new CrossValidationOptions { InnerFolds = 1 });
        Refuses<ArgumentOutOfRangeException>("Rule", () => new CrossValidationOptions { Rule = (SelectionRule)9 });
        Refuses<ArgumentOutOfRangeException>("folds", () => FoldScheme.Random(1));
    }

    [Fact]
    public void Contradictions_are_refused()
    {
        Refuses<ArgumentException>("two different labels", () => FoldScheme.Given(["a", "a"]));
        Refuses<ArgumentException>("null or NaN", () => FoldScheme.Stratified([1, double.NaN], 2));
        Refuses<ArgumentException>("not both", () => Vgpencr.Fit(Data, new() { Lambda = 1, CredibleLevel = 0.5 }));
        Refuses<ArgumentException>("picks lambda itself", () => Vgpencr.CrossValidate(Data, new() { Estimator = new() { Lambda = 1 } }));
        Refuses<ArgumentException>(
            "2 labels, but x has 6 rows", () => Vgpencr.CrossValidate(Data, new() { Folds = FoldScheme.Given([1, 2]) }));
    }

    [Fact]
    public void Refusals_and_warnings_of_the_fits_name_no_flags()
    {
        int[] halves = [1, 1, 1, 2, 2, 2];
        static void Validating(string words, CrossValidationOptions options) =>
            Refuses<InputException>(words, () => Vgpencr.CrossValidate(Data, options));
        Validating("Folds is 10", new());
        Validating("2 different values for FoldScheme.Grouped", new() { Folds = FoldScheme.Grouped(halves, 3) });
        Validating("Leave out Repeats", new() { Folds = FoldScheme.Given(halves), Repeats = 2 });
        Validating("InnerFolds is 5", new() { Folds = FoldScheme.Random(2), InnerFolds = 5 });
        Validating("Lower Repeats", new() { Folds = FoldScheme.Random(2), Repeats = int.MaxValue });
        Refuses<InputException>("y is constant", () => Vgpencr.Fit(new GroupedData(X, new double[6], Groups)));
        Assert.Contains("in KeptGroups", Vgpencr.Fit(new GroupedData(X, Y, Groups) { KeptGroups = ["a", "b"] }).Warnings[0]);
        Assert.Contains(
            "Raise MaxCycles or Tolerance", Assert.Single(Vgpencr.Fit(Data, new() { MaxCycles = 2, Tolerance = 1e-15 }).Warnings));
    }

    [Fact]
    public void A_prediction_needs_only_the_selected_columns()
    {
        var model = Vgpencr.Fit(Data).Path.First(step => step.SelectedGroups is ["a"]);
        Assert.Equal(model.Intercept + (2 * model.Coefficients[0]), model.Predict([2, double.NaN, 0]));
        Assert.Equal(double.NaN, model.Predict([double.NaN, 0, 0]));
        Refuses<ArgumentException>("3 columns, but x has 2", () => model.Predict(new double[1, 2]));
    }

    [Fact]
    public void Later_changes_to_the_arrays_reach_no_fit()
    {
        var (x, y) = ((double[,])X.Clone(), Y.ToArray());
        var data = new GroupedData(x, y, Groups);
        (x[0, 0], y[0]) = (double.NaN, double.NaN);
        Assert.Equal(Vgpencr.Fit(Data).Elbo, Vgpencr.Fit(data).Elbo);
    }

    private static void Refuses<T>(string words, Func<object> call)
        where T : Exception
    {
        var message = Assert.Throws<T>(call).Message;
        Assert.Contains(words, message);
        Assert.DoesNotContain("--", message);
    }
}
