using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Matrices;
using VgpencrCluster.Core.Problem.Partitions;

namespace VgpencrCluster.Core.Problem.Families;

/// <summary>What the left side of a formula holds.</summary>
internal enum ResponseShape
{
    Number,
    TwoClasses,
    TimeAndStatus,
}

/// <summary>The parts of a likelihood that are no sums over blocks of rows.</summary>
/// <param name="Information">As <see cref="Likelihood.Information"/>.</param>
/// <param name="Deviance">What the size of the set adds to its deviance.</param>
/// <param name="ToleranceDivisor">As <see cref="Likelihood.ToleranceDivisor"/>.</param>
internal readonly record struct SetTerms(double Information, double Deviance = 0, double ToleranceDivisor = 1);

/// <summary>A kind of response, with all that depends on it: its checks, its events, its likelihood, its scores and its words.</summary>
internal abstract class Family(ResponseFamily kind, ResponseShape shape, FamilyWords words)
{
    public static Family Gaussian { get; } = new GaussianFamily();

    /// <summary>Each family with each of its options. Orders name one by its place here.</summary>
    public static IReadOnlyList<Family> All { get; } =
    [
        Gaussian, new BinomialFamily(), new PoissonFamily(), .. Enum.GetValues<Ties>().Select(ties => new CoxFamily(ties)),
        new ConditionalFamily(),
    ];

    /// <summary>Stands for it in the public API.</summary>
    public ResponseFamily Kind => kind;

    /// <summary>Stands for it on the command line and in files.</summary>
    public string Word => kind.InLowerCase();

    /// <summary>Journals and headings leave the default out.</summary>
    public string? WordUnlessDefault => kind == default ? null : Word;

    public ResponseShape Shape => shape;

    public FamilyWords Words => words;

    /// <summary>Null where events at one time are no concern.</summary>
    public virtual Ties? Ties => null;

    /// <summary>Whether the likelihood is a quadratic, so that a fit needs only the rows' moments, and no pass over them.</summary>
    public virtual bool FitsFromMoments => false;

    /// <summary>Whether a baseline hazard takes the place of the intercept.</summary>
    public virtual bool HasBaselineHazard => false;

    /// <summary>Whether a model has a level of its own, and does not only compare rows.</summary>
    public virtual bool HasIntercept => !HasBaselineHazard;

    /// <summary>Whether rows are only compared within matched sets, which must stay whole.</summary>
    public virtual bool IsConditional => false;

    /// <summary>The family that fits this response in strata; null where there is none.</summary>
    public virtual Family? WithStrata => null;

    /// <summary>Whether the noise has one size at any mean, so that held-out errors give prediction intervals.</summary>
    public virtual bool HasAdditiveNoise => false;

    /// <summary>The multiples of a background's learned variance that are worth cross-validating.</summary>
    public virtual double[] BackgroundMultiples => [1];

    /// <summary>What multiplies a simulated design's signal in the linear predictor.</summary>
    public virtual double SignalScale => 1;

    /// <summary>The size of a simulated sample. A row with a link says less than a measurement does.</summary>
    public virtual int SimulatedRows => 500;

    public static Family Of(ResponseFamily kind, Ties ties = default) =>
        All.FirstOrDefault(family => family.Kind == kind && (family.Ties ?? ties) == ties)
        ?? throw new ArgumentOutOfRangeException(nameof(kind), kind, $"There is no such family with the ties {ties}.");

    /// <summary>From a linear predictor to a mean, a probability or a relative risk.</summary>
    public abstract double InverseLink(double link);

    /// <summary>Refuses a user's response or warns of it, and changes it in place to what is stored.</summary>
    public abstract void Admit(Outcomes rows, ResponseNames names, Action<Diagnostic> warn);

    /// <summary>Refuses a user's offsets, or warns of them.</summary>
    public virtual void CheckOffsets(double[] offsets, string label, Action<Diagnostic> warn)
    {
    }

    /// <summary>For each row, whether it has the event that folds spread evenly. Null where there is no such event.</summary>
    public virtual bool[]? Events(Outcomes rows) => null;

    /// <summary>The rows that have that event, or the successes among their trials. Null where there is no such event.</summary>
    public long? ReportedEvents(Outcomes rows) => rows.Trials is [] ? Events(rows)?.Count(has => has) : (long)Math.Round(rows.Successes);

    /// <summary>The outcomes that a fit rules out where it sees none, each as a test of a row. A measurement has none.</summary>
    public virtual Predicate<int>[] SeparableOutcomes(Outcomes rows) => [];

    /// <summary>The rows with the rarest of those outcomes. Infinite for measurements.</summary>
    public double EventCount(Outcomes rows) =>
        SeparableOutcomes(rows).Min(outcome => (double?)Enumerable.Range(0, rows.Count).Count(outcome.Invoke)) ?? double.PositiveInfinity;

    /// <summary>The events that limit the columns of a fit without a penalty.</summary>
    public virtual double InformativeEvents(Outcomes rows) => EventCount(rows);

    /// <summary>The response on a scale where one far value would decide the fit. Null where none can.</summary>
    public virtual double[]? Magnitudes(double[] response, double[]? offsets) => null;

    public bool LacksEvents(Outcomes rows) => SeparableOutcomes(rows).Any(outcome => !Enumerable.Range(0, rows.Count).Any(outcome.Invoke));

    /// <summary>The rows in the order that the likelihood needs.</summary>
    public virtual int[] Order(Outcomes all, int[] rows) => rows;

    public abstract Likelihood Likelihood(Outcomes ordered);

    /// <summary>A few rows among many, with their links and curvatures, as rows whose likelihood needs no others.</summary>
    public virtual (Outcomes Rows, Family Family, double[] Links) AsIndependentRows(Outcomes rows, double[] links, double[] curvatures) =>
        (rows, this, links);

    /// <summary>What a set of rows with this many events and this weight has beside the sums over its blocks.</summary>
    public virtual SetTerms TermsOf(double rows, double weight, double events) => new(Information: events);

    /// <summary>Scores held-out rows one by one. The training rows matter only where they share risk sets with those.</summary>
    public virtual HeldOutScores Scores(Outcomes all, int[] trainingRows, int[] scoredRows)
    {
        var likelihood = Likelihood(all.Take(scoredRows));
        return new(likelihood.Outcomes, (_, links) => likelihood.Deviance(links));
    }

    /// <summary>The likelihood of a split's training rows, on the groups that it <paramref name="includes"/>, or on all.</summary>
    public Expansion Expand(
        DesignMatrix matrix, Split split, int[] rows, bool standardize, Workspace workspace, Func<int, bool>? includes = null)
    {
        (var likelihood, rows) = TrainingLikelihood(matrix.Dataset.Header.Outcomes!, split, rows);
        return Expansion.Of(likelihood, matrix, rows, standardize, workspace, includes);
    }

    /// <summary>That of a split's training rows, with those rows in its order.</summary>
    public (Likelihood Likelihood, int[] Rows) TrainingLikelihood(Outcomes all, Split split, int[] rows)
    {
        var (outcomes, inner) = (all.Take(rows = Order(all, rows)), split.InnerFold > 0 ? $" and its inner fold {split.InnerFold}" : "");
        return LacksEvents(outcomes)
            ? throw new InputException(Code.NoEvents,
                $"The rows outside fold {split.Fold}{inner} have {Words.NoEvents}, so no model can be fitted to them. "
                + $"Cross-validation needs the events spread over several folds.")
            : (Calibrated(outcomes), rows);
    }

    /// <param name="matrix">The columns.</param>
    /// <param name="split">Names the training set.</param>
    /// <param name="standardize">Whether the columns are scaled.</param>
    /// <param name="workspace">The slot's buffers.</param>
    /// <param name="centre">Where the quadratic is not exact: the coefficients about which it is taken. Null for 0.</param>
    public abstract TrainingSet Train(DesignMatrix matrix, Split split, bool standardize, Workspace workspace, double[]? centre = null);

    /// <summary>What a model leaves on all rows, given its slope for each of the matrix's columns.</summary>
    public abstract Residuals ResidualsOf(DesignMatrix matrix, Func<int, double> slope, Workspace workspace);

    /// <summary>The error of a model on new rows, given their products with its slopes.</summary>
    public abstract double MeanLoss(Outcomes rows, double intercept, double[] products);

    /// <summary>A simulated response from a design's signal. A family with a link takes the signal's centre off it.</summary>
    public abstract (double Response, bool IsEvent) Draw(double signal, double centre, SeededRandom random);

    /// <summary>The likelihood with its weights on the scale that a fit needs.</summary>
    protected virtual Likelihood Calibrated(Outcomes ordered) => Likelihood(ordered);
}
