using System.Text;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;
using VgpencrCluster.Tabular.Models;

namespace VgpencrCluster.Core.Tests.Formulas;

/// <summary>The adaptive prior's design, against the treatment coding that <see cref="DesignAgainstRTests"/> compares with R.</summary>
public sealed class SymmetricCodingTests : IDisposable
{
    private readonly Frames _frames = new();

    public static TheoryData<string> Symmetric =>
    [
        "g", "x + g + h + s", "g * x", "g * h", "x:g + x + z", "g * h * k * x", "(g + h + k + s)^2", "g:h", "g / x", "g + g:h + g:h:k",
        "g:h + g:k", "x:g + x:h", "g:h + k:x + g:k:x", "h * ns(x, 3)", "g * poly(z, 2) * s", "g * I(s)", "x * I(s) * h", "g:I(s)",
        "group(g, x, name='p') * h", "vc(x, z, df=4) * g", "g * factor(g) * x", "keep(g) + g:x + x", "keep(g * h) + k", "x + keep(x:g)",
    ];

    [Theory]
    [MemberData(nameof(Symmetric))]
    [InlineData("x:z + x:g")]
    [InlineData("x:z + x:g + x:g:h + k")]
    [InlineData("vc(g, z, df=4) * h")]
    [InlineData("g * cut(x, 3) * I(z > 0.5)")]
    [InlineData("g * x + g:x:I(x)")]
    public void A_fit_is_reported_in_treatment_coding_with_the_same_span_and_predictions(string terms) =>
        AssertReported(new FrameOptions("y ~ " + terms));

    [Fact]
    public void So_is_one_whose_margins_are_in_several_groups() => AssertReported(
        new FrameOptions("y ~ g * h * x") { GroupMapPath = _frames.Csv("column,group,weight|g,p,2|g,q,|x,q,|x,r,|h,r,", "map.csv") });

    /// <summary>A prior that treats a group's centred columns alike sees only their XXᵀ, and a flat prior only their span.</summary>
    [Theory]
    [MemberData(nameof(Symmetric))]
    public void No_name_of_a_level_changes_what_a_prior_sees_of_a_group(string terms)
    {
        var options = new FrameOptions("y ~ " + terms) { Prior = PriorKind.Adaptive };
        ModelFrame first = _frames.Load(Data(isRenamed: false), options), second = _frames.Load(Data(isRenamed: true), options);
        foreach (var group in Enumerable.Range(0, first.Groups.Count))
        {
            Assert.InRange((Kernel(first, group) - Kernel(second, group)).InfinityNorm(), 0, 1e-9);
        }

        Assert.DoesNotContain(_frames.Warnings, warning => warning.Contains("adaptive"));
    }

    [Fact]
    public void A_main_effect_has_every_dummy_and_an_interaction_has_them_centred()
    {
        var rows = _frames.Csv("y,x,g|1,2,a|2,4,b|3,8,c|5,1,a");
        var frame = _frames.Load(rows, new FrameOptions("y ~ g * x") { Prior = PriorKind.Adaptive });
        Assert.Equal([0, 1, 0, 4, -2, 3, -1], Frames.Matrix(frame)[1]);

        // With only the interaction selected, the slopes are 4 − 3, 0 − 3 and 4 − 3, since the shares are ½, ¼ and ¼.
        var (_, intercept, coefficients) = frame.Design.Reported(7, [0, 0, 0, 0, 4, 0, 4]);
        Assert.Equal([7, 0, 0, 1, -4, 0], [intercept, .. coefficients]);
    }

    [Theory]
    [InlineData("a", "b", "c")]
    [InlineData("b", "c", "a")]
    [InlineData("a", "a", "b")]
    [InlineData("b", "b", "a")]
    public void Without_a_rare_levels_rows_no_column_of_an_interaction_is_a_faint_copy_of_its_margin(string one, string other, string rare)
    {
        var rows = Enumerable.Range(0, 42).Select(row => $"{row % 5},{1 + (row % 7)},{(row < 25 ? one : row < 40 ? other : rare)}");
        var path = _frames.Csv("y,x,g|" + string.Join('|', rows));
        var frame = _frames.Load(path, new FrameOptions("y ~ g * x") { Prior = PriorKind.Adaptive });
        var common = Centred(MatrixOf(frame).SubMatrix(0, 40, frame.Groups.Start(2), frame.Groups.Size(2)));

        Assert.Single(common.ColumnNorms(2), norm => norm == 0);
        Assert.DoesNotContain(common.ColumnNorms(2), norm => norm is > 0 and < 5);
        AssertReported(new FrameOptions("y ~ g * x"), path);
    }

    [Theory]
    [InlineData("x:z + x:g", "x:g")]
    [InlineData("h + vc(g, z, df=4)", "vc(g, z, df=4)")]
    public void A_term_whose_span_depends_on_its_first_level_gets_a_warning(string terms, string term)
    {
        _frames.Load(Data(isRenamed: false), new FrameOptions("y ~ " + terms) { Prior = PriorKind.Adaptive });
        _frames.AssertWarned("adaptive prior", $": {term}.");
    }

    [Theory]
    [InlineData("x * z + k + s + I(x > 0.5)")]
    [InlineData("g:h + x")]
    public void A_design_that_is_symmetric_already_is_left_alone(string terms)
    {
        var design = _frames.Load(Data(isRenamed: false), new FrameOptions("y ~ " + terms) { Prior = PriorKind.Adaptive }).Design;
        Assert.Same(design, design.TreatmentCoded);
    }

    public void Dispose() => _frames.Dispose();

    private static Matrix<double> MatrixOf(ModelFrame frame) => Matrix<double>.Build.DenseOfRowArrays(Frames.Matrix(frame));

    private static Matrix<double> Centred(Matrix<double> x) =>
        Matrix<double>.Build.DenseOfColumnVectors(x.EnumerateColumns().Select(column => column - column.Average()));

    private static Matrix<double> Kernel(ModelFrame frame, int group)
    {
        var x = Centred(MatrixOf(frame).SubMatrix(0, frame.RowCount, frame.Groups.Start(group), frame.Groups.Size(group)));
        return frame.Groups.IsKept(group) ? x * x.TransposeThisAndMultiply(x).Solve(x.Transpose()) : x.TransposeAndMultiply(x);
    }

    private static string Json(Model model)
    {
        var stream = new MemoryStream();
        ModelFile.Write(model, stream);
        return Encoding.UTF8.GetString(stream.ToArray());
    }

    private void AssertReported(FrameOptions options, string? path = null)
    {
        path ??= Data(isRenamed: false);
        ModelFrame usual = _frames.Load(path, options), fitted = _frames.Load(path, options with { Prior = PriorKind.Adaptive });
        double[] beta = [.. Enumerable.Range(1, fitted.Groups.Columns).Select(column => Math.Sin(column * column))];
        var (_, intercept, coefficients) = fitted.Design.Reported(0.5, beta);
        Frames.AssertClose(
            (MatrixOf(fitted) * Vector<double>.Build.Dense(beta)) + 0.5,
            (MatrixOf(usual) * Vector<double>.Build.Dense(coefficients)) + intercept, 1e-12);
        Assert.Equal(Centred(MatrixOf(usual)).Rank(), Centred(MatrixOf(fitted)).Rank());
        Assert.Equal(Frames.Matrix(usual), Frames.Matrix(fitted.TreatmentCoded()));
        Assert.Equal(usual.Groups.PenaltyWeights, fitted.Groups.PenaltyWeights);
        Assert.Equal(
            Json(new Model(usual.Design, intercept, coefficients, "test", 1, 1)), Json(new Model(fitted.Design, 0.5, beta, "test", 1, 1)));
    }

    /// <summary>Factors of 3, 4 and 2 unequally frequent levels, and a logical. Renaming gives each another first level.</summary>
    private string Data(bool isRenamed)
    {
        var random = new Random(3);
        string Level(params string[] names) => names[((int)(names.Length * Math.Pow(random.NextDouble(), 1.3)) + (isRenamed ? 1 : 0))
            % names.Length];
        string Number() => FormattableString.Invariant($"{random.NextDouble():F4}");
        var rows = Enumerable.Range(0, 150).Select(_ => string.Join(',',
            Number(), Number(), Number(), Level("a", "b", "c"), Level("p", "q", "r", "t"), Level("no", "yes"), Level("FALSE", "TRUE")));
        return _frames.Csv("y,x,z,g,h,k,s|" + string.Join('|', rows), $"{isRenamed}.csv");
    }
}
