using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Forms;
using VgpencrCluster.Core.Problem.Forms.Gram;
using VgpencrCluster.Core.Problem.Matrices;

namespace VgpencrCluster.Core.Problem.Blocks;

/// <summary>A training set's likelihood as one fixed quadratic, from the sums of its blocks. It touches no row.</summary>
internal sealed class BlockExpansion : IExpansion
{
    private readonly GramForm _form;
    private readonly Tangent _tangent;
    private readonly double[] _interceptCurvatures;
    private readonly double _devianceAtZero;
    private readonly double? _pearsonLessDeviance;

    public BlockExpansion(BlockFit fit, Family family, Scaling scaling, Workspace workspace)
    {
        var (sums, scale) = (fit.Training, fit.WeightScale);
        var terms = family.TermsOf(sums.Rows, scale * sums.Weight, scale * sums.Events);
        (Scaling, RowCount, ToleranceDivisor, WeightScale) = (scaling, (int)Math.Round(sums.Rows), terms.ToleranceDivisor, scale);
        _tangent = fit.Tangent ?? sums.TangentAt(0, fit.Anchors[0]);
        (_interceptCurvatures, Corrections) = (sums.InterceptCurvatures(), fit.Cycles);
        _pearsonLessDeviance = _tangent.Pearson - _tangent.Deviance - (terms.Deviance / scale);

        // About θ = 0, the deviance is D₀ − 2cᵀθ + θᵀSθ with c = ℓ′ + Sθ₀.
        var (curvature, cross, lease) = (sums.Curvature(workspace.Square), new double[sums.Width], workspace.Training.Take());
        curvature.Mirror();
        Vectors.Dots(curvature.Values, curvature.Stride, _tangent.Theta, cross);
        var deviance = _tangent.Deviance + Vectors.Dot(_tangent.Theta, cross) + (2 * Vectors.Dot(_tangent.Theta, _tangent.Gradient));
        Vectors.AddScaled(1, _tangent.Gradient, cross);
        var intercept = HasIntercept ? cross[StoredRow.Constant] / _interceptCurvatures[StoredRow.Constant] : 0;
        _devianceAtZero = (scale * (deviance - (intercept * cross[StoredRow.Constant]))) + terms.Deviance;
        Vectors.AddScaled(-intercept, _interceptCurvatures, cross);

        scaling.Centre(curvature, lease.Value);
        for (var row = 0; scale != 1 && row < lease.Value.Rows; row++)
        {
            Vectors.AddScaled(scale - 1, lease.Value.Row(row), lease.Value.Row(row));
        }

        double[] scaledCross = [.. scaling.SourceColumns.Zip(scaling.Multipliers, (column, factor) => scale * factor * cross[column])];
        _form = new GramForm(terms.Information, scaledCross, lease);
        Gradient = new double[scaling.Groups.Columns];
        MoveTo(Coefficients = new double[Gradient.Length]);
    }

    public Scaling Scaling { get; }

    public int RowCount { get; }

    public bool IsQuadratic => true;

    public bool IsExact => true;

    public double ToleranceDivisor { get; }

    public double WeightScale { get; }

    public IReadOnlyList<CycleCorrection> Corrections { get; }

    public double[] Coefficients { get; private set; }

    public double Deviance { get; private set; }

    /// <summary>Near the mode, a worse fit adds about as much to it as to the deviance.</summary>
    public double? Pearson => _pearsonLessDeviance + (Deviance / WeightScale);

    public double[] Gradient { get; }

    public double[] Theta
    {
        get
        {
            var theta = new double[_tangent.Theta.Length];
            Scaling.Unscale(Coefficients, theta);
            theta = StoredRow.OfLink(theta);
            var rise = Vectors.Dot(_interceptCurvatures, theta) - Vectors.Dot(_interceptCurvatures, _tangent.Theta);
            theta[StoredRow.Constant] +=
                HasIntercept ? (_tangent.Gradient[StoredRow.Constant] - rise) / _interceptCurvatures[StoredRow.Constant] : 0;
            return theta;
        }
    }

    private bool HasIntercept => _interceptCurvatures[StoredRow.Constant] > 0;

    public void MoveTo(double[] coefficients)
    {
        Coefficients = coefficients;
        _form.Cross.CopyTo(Gradient, 0);
        _form.UpdateResidual(Gradient, 0, Array.ConvertAll(coefficients, coefficient => -coefficient));
        Deviance = _devianceAtZero - Vectors.Dot(coefficients, _form.Cross) - Vectors.Dot(coefficients, Gradient);
    }

    public QuadraticForm Expand(double drift = 0) => _form;
}
