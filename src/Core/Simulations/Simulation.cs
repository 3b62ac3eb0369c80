using VgpencrCluster.Core.Randomness;
using VgpencrCluster.Core.Tables;

namespace VgpencrCluster.Core.Simulations;

/// <summary>One simulated observation.</summary>
/// <param name="Response">The true mean plus standard normal noise.</param>
/// <param name="TrueMean">The response's expectation, given the covariates.</param>
/// <param name="Covariates">In the order of <see cref="Simulation.CovariateNames"/>.</param>
internal readonly record struct SimulatedRow(double Response, double TrueMean, double[] Covariates);

/// <summary>One of the data-generating processes in the paper's numerical study, with its truth.</summary>
internal abstract class Simulation
{
    public const int MostCovariates = 1_000_000;

    // Keeps these streams apart from those that deal folds with the same seed.
    private const long Purpose = 0x53494D;

    public static IReadOnlyList<string> Names { get; } = ["additive", "categorical", "varying"];

    /// <summary>The model that the paper fits.</summary>
    public abstract string Formula { get; }

    /// <summary>The file's columns after y.</summary>
    public abstract IReadOnlyList<string> CovariateNames { get; }

    /// <summary>The groups of <see cref="Formula"/> that matter, by name.</summary>
    public abstract IReadOnlyList<string> TrueGroups { get; }

    /// <summary>The column whose rows belong together in a fold, if any.</summary>
    public virtual string? SubjectColumn => null;

    public static Simulation Create(string name, int size) => name switch
    {
        "additive" => new AdditiveSimulation(Sized(name, size, AdditiveSimulation.LeastSize)),
        "categorical" => new CategoricalSimulation(Sized(name, size, CategoricalSimulation.LeastSize)),
        "varying" => new VaryingSimulation(Sized(name, size, VaryingSimulation.LeastSize)),
        _ => throw new InputException(Code.BadInput, $"There is no design '{name}'. Choose one of {string.Join(", ", Names)}."),
    };

    /// <summary>Draws rows as they are asked for. A longer draw starts with the rows of a shorter one.</summary>
    /// <param name="seed">Decides the data, with <paramref name="dataset"/>.</param>
    /// <param name="rowCount">Null for the paper's sample size.</param>
    /// <param name="dataset">Numbers independent datasets of one seed, such as replications and their test sets.</param>
    public IEnumerable<SimulatedRow> Draw(long seed, int? rowCount = null, long dataset = 0)
    {
        var random = new SeededRandom(seed, Purpose, dataset);
        var covariates = DrawCovariates(random);
        foreach (var row in rowCount is { } count ? covariates.Take(count) : PaperSample(covariates))
        {
            var mean = TrueMean(row);
            yield return new SimulatedRow(Round(mean + random.NextNormal()), mean, row);
        }
    }

    /// <summary>Returns the number of rows written.</summary>
    public int Write(IEnumerable<SimulatedRow> rows, CsvOutput csv)
    {
        csv.Header(["y", .. CovariateNames]);
        var count = 0;
        foreach (var row in rows)
        {
            csv.Number(row.Response);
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

    /// <summary>To six decimals, before the response is computed, so that a short file still holds the exact truth.</summary>
    protected static double Round(double value) => Math.Round(value * 1e6) / 1e6;

    protected static IEnumerable<string> Numbered(string prefix, int count) =>
        Enumerable.Range(1, count).Select(number => $"{prefix}{number}");

    /// <summary>Rows without end.</summary>
    protected abstract IEnumerable<double[]> DrawCovariates(SeededRandom random);

    protected virtual IEnumerable<double[]> PaperSample(IEnumerable<double[]> rows) => rows.Take(200);

    private static int Sized(string name, int size, int least) => size >= least && size <= MostCovariates
        ? size
        : throw new InputException(Code.BadInput,
            $"{UserOption.Size} must be from {least} to {MostCovariates:N0} for the {name} design, whose truth uses {least} covariates.");
}
