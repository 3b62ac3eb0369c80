using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Effects;
using VgpencrCluster.Tabular.Simulations;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Benchmarks.Inference;

/// <summary>What <c>infer</c> makes of one dataset of the additive design.</summary>
/// <param name="Found">The share of the true groups that are significant.</param>
/// <param name="HasFalse">Whether another group is.</param>
/// <param name="Coefficients">For each interval of a true group: whether it covers, and its width over that of the true model's.</param>
/// <param name="Points">Likewise for each point of their bands, against the true curve.</param>
internal sealed record AdditiveCoverage(
    double Found, bool HasFalse, List<(bool Covers, double Width)> Coefficients, List<(bool Covers, double Width)> Points)
{
    /// <summary>The covariates that matter, which are also their groups' numbers.</summary>
    private static readonly int[] Truth = [0, 2, 3, 4];

    public static AdditiveCoverage Of(int size, ResponseFamily family, int dataset, int repeats)
    {
        var simulation = Simulation.Create("additive", size, Family.Of(family));
        List<SimulatedRow> rows = [.. simulation.Draw(seed: 1, rowCount: null, dataset)];
        using var sample = new SimulatedSample(simulation, rows);
        var options = InferenceSetup.Halving(new() { Fit = new() { Family = Family.Of(family) } }, FoldKind.Random, repeats, seed: dataset);
        var names = new Names(SimulatedSample.Source, group => $"{group}", column => $"{column}");
        using var analysis = AnalysisSetup.Prepare(sample, options, names, SimulatedSample.Ignore, 1, default);
        var contrasts = new DesignContrasts(sample.Design, sample.Design, analysis.Dataset.Header.Means);
        var findings = new InferenceSetup(analysis, 0.95) { ContrastsOf = contrasts.Of }.Run(slots: 1, progress: null, default);
        var intervals = contrasts.Label(findings);

        // The true coefficients are those of the spline that is nearest to the truth on these rows.
        var x = TrueColumns(sample);
        var best = x.QR().Solve(CreateVector.DenseOfEnumerable(rows.Select(row => row.TrueMean)));
        var covariance = ClassicalCovariance(x, CreateVector.DenseOfArray(sample.Response), family);
        var result = new AdditiveCoverage(
            Truth.Average(group => findings.IsSignificant(group) ? 1.0 : 0), findings.Fits.Keys.Except(Truth).Any(), [], []);
        foreach (var (place, group) in Truth.Index().Where(entry => findings.IsSignificant(entry.Item)))
        {
            var block = covariance.SubMatrix(1 + (4 * place), 4, 1 + (4 * place), 4);
            (bool, double) Judge(Interval interval, double truth, Vector<double> weights) => (
                interval.Lower <= truth && truth <= interval.Upper,
                (interval.Upper - interval.Estimate) / Math.Sqrt(weights * block * weights));

            result.Coefficients.AddRange(intervals.Columns.Where(entry => entry.Group == group).Select((entry, column) =>
                Judge(entry.Interval, best[1 + (4 * place) + column], CreateVector.Dense(4, at => at == column ? 1.0 : 0))));

            double Part(double z) => simulation.TrueMean([.. Enumerable.Range(0, 5).Select(at => at == group ? z : 0)]);
            var (band, centre) = (intervals.Bands.Single(band => band.Group == group), rows.Average(row => Part(row.Covariates[group])));
            var basis = sample.Design.Features[sample.Design.Groups[group].Terms[0][0]].Basis;
            var means = x.ColumnSums().SubVector(1 + (4 * place), 4) / rows.Count;
            result.Points.AddRange(band.Curve.X.Zip(band.Effects, (z, effect) =>
                Judge(effect, Part(z) - centre, CreateVector.DenseOfEnumerable(basis.At(z)) - means)));
        }

        return result;
    }

    private static Matrix<double> TrueColumns(SimulatedSample sample)
    {
        var (width, cells) = (sample.Groups.Columns, new double[sample.RowCount * sample.Groups.Columns]);
        sample.Fill(0, sample.RowCount, cells, width);
        return CreateMatrix.Dense(sample.RowCount, 1 + (4 * Truth.Length), (row, column) =>
            column == 0 ? 1 : cells[(row * width) + (4 * Truth[(column - 1) / 4]) + ((column - 1) % 4)]);
    }

    /// <summary>That of lm() or glm() on the true groups, times the square of its 97.5% quantile.</summary>
    private static Matrix<double> ClassicalCovariance(Matrix<double> x, Vector<double> y, ResponseFamily family)
    {
        var (beta, inverse) = (CreateVector.Dense<double>(x.ColumnCount), x);
        for (var step = 0; step < 8; step++)
        {
            var mean = (x * beta).Map(link => Family.Of(family).InverseLink(link));
            var weights = mean.Map(value => family == ResponseFamily.Gaussian ? 1 : value * (1 - value), Zeros.Include);
            inverse = x.TransposeThisAndMultiply(x.MapIndexed((row, _, value) => weights[row] * value)).Inverse();
            beta += inverse * x.TransposeThisAndMultiply(y - mean);
        }

        var (errors, freedom) = (y - (x * beta), x.RowCount - x.ColumnCount);
        return inverse * (family == ResponseFamily.Gaussian
            ? Math.Pow(StudentT.InvCDF(0, 1, freedom, 0.975), 2) * (errors * errors) / freedom
            : Math.Pow(Normal.InvCDF(0, 1, 0.975), 2));
    }
}
