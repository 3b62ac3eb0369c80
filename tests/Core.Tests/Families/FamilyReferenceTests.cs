using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Core.Problem.Penalties;
using VgpencrCluster.Core.Tests.Fitting;

namespace VgpencrCluster.Core.Tests.Families;

/// <summary>Against R's glm, coxph, survfit and concordance, and the cycles of tests/Reference/families.R.</summary>
public sealed class FamilyReferenceTests
{
    public static TheoryData<string> Cycles => [.. ResponseCase.Names("cycles")];

    public static IEnumerable<object[]> Unpenalised =>
        from name in ResponseCase.Names("unpenalised")
        from posterior in new[] { PosteriorKind.Full, PosteriorKind.Screened }
        select new object[] { name, posterior };

    [Theory]
    [MemberData(nameof(Unpenalised))]
    public void With_every_group_kept_the_library_gives_maximum_likelihood_and_its_scores(string name, PosteriorKind posterior)
    {
        var r = new ResponseCase("unpenalised", name);
        var (rows, groups) = (r.Rows(6), new[] { "a", "b", "c", "a", "c", "c" });
        var data = new GroupedData(Matrix<double>.Build.DenseOfRowArrays(rows), r.Response, groups)
        {
            KeptGroups = ["a", "b", "c"],
            Events = r.Events,
            Weights = r.Weights,
            Offsets = r.Offsets,
        };

        var result = Vgpencr.CrossValidate(data, new()
        {
            Folds = FoldScheme.Given(r.Folds),
            Estimator = new() { Family = r.Family, Ties = r.Ties, Posterior = posterior, LambdaCount = 2 },
        });

        var model = result.Model;
        Close.Absolute(r.Expected("coefficients"), r.Events is null ? [model.Intercept, .. model.Coefficients] : model.Coefficients, 1e-6);
        Close.Relative(r.Expected("error"), result.RepeatErrors, 1e-6);
        if (r.Family == ResponseFamily.Binomial)
        {
            Close.Absolute([.. r.Expected("rank"), .. r.Expected("brier")], [result.Auc.Value, result.BrierScore.Value], 1e-7);
        }

        if (r.Family == ResponseFamily.Cox)
        {
            Close.Absolute(r.Expected("rank"), [result.Concordance.Value], 1e-9);
            var survival = Enumerable.Range(0, 3)
                .SelectMany(_ => ResponseCase.Times, (row, time) => model.Survival(rows[row], time, r.Offsets?[row] ?? 0));
            Close.Absolute(r.Expected("survival"), [.. survival], 1e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Cycles))]
    public void The_cycles_the_path_and_the_errors_are_those_of_the_equations(string name)
    {
        var r = new ResponseCase("cycles", name);
        var sizes = Array.ConvertAll(r.Expected("sizes"), size => (int)size);
        var groups = new GroupLayout(sizes, [.. sizes.Select((_, group) => group == 0)]);
        var sample = new Sample(r.Rows(groups.Columns), r.Response, groups, r.Weights, r.Folds) { Events = r.Events, Offsets = r.Offsets };

        var analysis = sample.Analyse(new()
        {
            Lambdas = 8,
            Validation = new() { Kind = FoldKind.Given },
            Fit = new()
            {
                Family = Family.Of(r.Family, r.Ties),
                Prior = r.Has("adaptive") ? PriorKind.Adaptive : PriorKind.Horseshoe,
                Cavi = r.Has("tall") ? new() { MaxCycles = 12, RunsAllCycles = true } : new(),
                PathTolerance = 1e-9,
            },
        });

        Close.Relative(r.Expected("elbo"), analysis.Posterior.Elbo, 1e-7);
        Close.Relative(r.Expected("lambda"), [.. analysis.Path.Select(solution => solution.Lambda)], 1e-7);
        Close.Absolute(
            r.Expected("path"), [.. analysis.Path.SelectMany(solution => solution.Coefficients.Prepend(solution.Intercept))], 1e-7);
        Close.Relative(r.Expected("error"), analysis.Validation.Curve.Error, 1e-6);
    }
}
