using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Tabular.Simulations;

/// <summary>One simulated observation.</summary>
/// <param name="Response">The true mean plus standard normal noise, or another family's draw.</param>
/// <param name="TrueMean">A Gaussian response's expectation, given the covariates.</param>
/// <param name="Covariates">In the order of <see cref="Simulation.CovariateNames"/>.</param>
/// <param name="IsEvent">For a time, whether an event ended it.</param>
internal readonly record struct SimulatedRow(double Response, double TrueMean, double[] Covariates, bool IsEvent = false);

/// <summary>One of the data-generating processes in the paper's numerical study, with its truth.</summary>
internal abstract class Simulation
{
    public const int MostCovariates = 1_000_000;

    // Keeps these streams apart from those that deal folds with the same seed.
    private const long Purpose = 0x53494D;

    public static IReadOnlyList<string> Names { get; } = ["additive", "categorical", "varying"];

    /// <summary>The model that the paper fits.</summary>
    public string Formula => $"{(HasStatus ? "Surv(time, status)" : "y")} ~ {Terms}";

    public Family Family { get; init; } = Family.Gaussian;

    public bool HasStatus => Family.Shape == ResponseShape.TimeAndStatus;

    public IReadOnlyList<string> ColumnNames => HasStatus ? ["time", "status", .. CovariateNames] : ["y", .. CovariateNames];

    /// <summary>The file's columns after the response.</summary>
    public abstract IReadOnlyList<string> CovariateNames { get; }

    /// <summary>The groups of <see cref="Formula"/> that matter, by name.</summary>
    public abstract IReadOnlyList<string> TrueGroups { get; }

    /// <summary>The column whose rows belong together in a fold, if any.</summary>
    public virtual string? SubjectColumn => null;

    /// <summary>The expectation of <see cref="TrueMean"/>, which the families with a link take off it.</summary>
    public abstract double Centre { get; }

    /// <summary>The right side of <see cref="Formula"/>.</summary>
    protected abstract string Terms { get; }

    public static Simulation Create(string name, int size, Family family) => name switch
    {
        "additive" => new AdditiveSimulation(Sized(name, size, AdditiveSimulation.LeastSize)) { Family = family },
        "categorical" => new CategoricalSimulation(Sized(name, size, CategoricalSimulation.LeastSize)) { Family = family },
        "varying" => new VaryingSimulation(Sized(name, size, VaryingSimulation.LeastSize)) { Family = family },
        _ => throw new InputException(Code.BadInput, $"There is no design '{name}'. Choose one of {string.Join(", ", Names)}."),
    };

    /// <summary>Draws rows as they are asked for. A longer draw starts with the rows of a shorter one.</summary>
    /// <param name="seed">Decides the data, with <paramref name="dataset"/>.</param>
    /// <param name="rowCount">Null for the design's own sample size.</param>
    /// <param name="dataset">Numbers independent datasets of one seed, such as replications and their test sets.</param>
    public IEnumerable<SimulatedRow> Draw(long seed, int? rowCount = null, long dataset = 0)
    {
        var random = new SeededRandom(seed, Purpose, dataset);
        var (covariates, centre) = (DrawCovariates(random), Round(Centre));
        foreach (var row in rowCount is { } count ? covariates.Take(count) : DefaultSample(covariates))
        {
            var mean = TrueMean(row);
            var (response, isEvent) = Family.Draw(mean, centre, random);
            yield return new SimulatedRow(response, mean, row, isEvent);
        }
    }

    /// <summary>Returns the number of rows written.</summary>
    public int Write(IEnumerable<SimulatedRow> rows, CsvOutput csv)
    {
        csv.Header([.. ColumnNames]);
        var count = 0;
        foreach (var row in rows)
        {
            csv.Number(row.Response);
            if (HasStatus)
            {
                csv.Number(row.IsEvent ? 1 : 0);
            }

            foreach (var value in row.Covariates)
            {
                csv.Number(value);
            }

            csv.EndRow();
            count++;
        }

        return count;
    }

    public abstract double TrueMean(ReadOnlySpan<double> covariates);

    /// <summary>Covariates are rounded before the response is computed.</summary>
    protected static double Round(double value) => ResponseDraws.Round(value);

    protected static IEnumerable<string> Numbered(string prefix, int count) =>
        Enumerable.Range(1, count).Select(number => $"{prefix}{number}");

    /// <summary>Rows without end.</summary>
    protected abstract IEnumerable<double[]> DrawCovariates(SeededRandom random);

    protected virtual IEnumerable<double[]> DefaultSample(IEnumerable<double[]> rows) => rows.Take(Family.SimulatedRows);

    private static int Sized(string name, int size, int least) => size >= least && size <= MostCovariates
        ? size
        : throw new InputException(Code.BadInput,
            $"{UserOption.Size} must be from {least} to {MostCovariates:N0} for the {name} design, whose truth uses {least} covariates.");
}
