using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Core.Problem.Families;

namespace VgpencrCluster.Tabular.Models;

/// <summary>What differs between the models of one path, in treatment coding.</summary>
/// <param name="Lambda">Its λ.</param>
/// <param name="CredibleLevel">NaN where the method has none.</param>
/// <param name="Intercept">As a model's.</param>
/// <param name="Slopes">The coefficients less their background.</param>
internal sealed record PathStep(double Lambda, double CredibleLevel, double Intercept, SparseVector Slopes)
{
    public double[]? Background { get; init; }

    public BaselineHazard? Baseline { get; init; }
}

/// <summary>The models of a run at its other values of λ.</summary>
/// <param name="Frame">Any model of the run, for its design and its family.</param>
/// <param name="Lambdas">The whole grid.</param>
/// <param name="Steps">Those that were kept.</param>
/// <param name="Rules">The λ that each rule picks, by its word. Empty without cross-validation.</param>
internal sealed record ModelPath(Model Frame, double[] Lambdas, IReadOnlyList<PathStep> Steps, IReadOnlyDictionary<string, double> Rules)
{
    /// <summary>Results print four digits of λ.</summary>
    private const double Rounding = 5e-4;

    public Model OfRule(string rule, Action<Diagnostic> warn) => Rules.TryGetValue(rule, out var lambda)
        ? At(lambda, warn)
        : throw new InputException(Code.BadInput,
            $"{UserOption.Rule} needs the error curve of a cross-validation, and this run had none. Give {UserOption.Lambda} instead.");

    /// <summary>Between two steps of a group lasso's path, which is continuous, the coefficients are interpolated.</summary>
    public Model At(double lambda, Action<Diagnostic> warn)
    {
        if (Lambdas.MinBy(step => Math.Abs(step - lambda)) is var nearest && Math.Abs(nearest - lambda) <= Rounding * nearest)
        {
            return ModelOf(Find(nearest));
        }

        var (above, below) = (Array.FindAll(Lambdas, step => step > lambda), Array.FindAll(Lambdas, step => step < lambda));
        if (above is [] && Steps is [{ CredibleLevel: not double.NaN } first, ..] && first.Lambda == below.Max())
        {
            // The first step has dropped all that can be dropped.
            return ModelOf(first) with { Lambda = lambda };
        }

        if (above is [] || below is [])
        {
            throw new InputException(Code.BadInput,
                $"{UserOption.Lambda} {lambda} is outside the run's path, from {Lambdas.Min():G6} to {Lambdas.Max():G6}. Fit it afresh.");
        }

        var (upper, lower) = (Find(above.Min()), Find(below.Max()));
        var place = (Sentence)$"{UserOption.Lambda} {lambda} lies between two steps of the path, {upper.Lambda:G6} and {lower.Lambda:G6}";
        if (double.IsNaN(upper.CredibleLevel))
        {
            throw new InputException(Code.BadInput, $"{place}. The models of {Frame.Method} can jump between steps, so give one of those.");
        }

        warn(new(Code.Interpolated, $"{place}, so the coefficients are interpolated. For exact ones, give one of those, or fit afresh."));
        var share = (upper.Lambda - lambda) / (upper.Lambda - lower.Lambda);
        double[] Between(double[] start, double[] end) => [.. start.Zip(end, (one, other) => double.Lerp(one, other, share))];
        var intercept = double.Lerp(upper.Intercept, lower.Intercept, share);
        return ModelOf(new(lambda, double.NaN, intercept, Between(upper.Slopes.Dense, lower.Slopes.Dense))
        {
            Background = upper.Background is null || lower.Background is null ? null : Between(upper.Background, lower.Background),
        });
    }

    private PathStep Find(double lambda) => Steps.FirstOrDefault(step => step.Lambda == lambda) ?? throw new InputException(Code.BadInput,
        $"The run did not keep the background at lambda {lambda:G6}. Over very many columns, it keeps only those of the steps that "
        + $"{UserOption.Rule} can pick, and a run that an older release began has only its own. Fit afresh with {UserOption.Lambda}.");

    private Model ModelOf(PathStep step) => Frame with
    {
        Lambda = step.Lambda,
        CredibleLevel = step.CredibleLevel,
        Intercept = step.Intercept,
        Coefficients = step.Background is null ? step.Slopes.Dense : [.. step.Slopes.Dense.Zip(step.Background, (own, rest) => own + rest)],
        Background = step.Background,
        Baseline = step.Baseline,
        HeldOutErrors = null,
    };
}
