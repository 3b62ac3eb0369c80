using System.Globalization;
using System.Text;
using VgpencrCluster.Core;
using VgpencrCluster.Core.Analyses.Inference;
using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.Effects;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Benchmarks.Inference;

internal enum Sampling
{
    /// <summary>Every row counts alike.</summary>
    Simple,

    /// <summary>Weights vary with a covariate.</summary>
    ByCovariate,

    /// <summary>Rows with a low response, or without an event, are sampled and weighted up.</summary>
    ByOutcome,
}

/// <summary>One simulated study of a kept treatment, whose intervals tests/Reference/study-designs.R also computes.</summary>
/// <param name="Family">Of the response.</param>
/// <param name="Sampling">Decides the weights.</param>
/// <param name="HasClusters">Whether rows share a random effect, in clusters of uneven size.</param>
/// <param name="HasOffset">Whether the formula has one.</param>
/// <param name="HasInteractions">Whether the treatment is crossed with a covariate and a factor.</param>
/// <param name="IsFarFromZero">Whether that covariate is like a calendar year.</param>
/// <param name="IsRough">Whether times are tied, counts overdispersed, noise uneven, or events few.</param>
internal sealed record StudyDesign(
    ResponseFamily Family, Sampling Sampling, bool HasClusters, bool HasOffset, bool HasInteractions, bool IsFarFromZero, bool IsRough)
{
    private const int Rows = 800;
    private static readonly bool[] Both = [false, true];

    public static IReadOnlyList<StudyDesign> All { get; } =
    [
        .. from family in Enum.GetValues<ResponseFamily>()
           from sampling in Enum.GetValues<Sampling>()
           from clusters in Both
           from offset in Both
           from interactions in Both
           from far in Both
           from rough in Both
           select new StudyDesign(family, sampling, clusters, offset, interactions, far, rough),
    ];

    public string Name => string.Join('-', ((string?[])
    [
        Family.ToString(), Sampling.ToString(), HasClusters ? "clusters" : null, HasOffset ? "offset" : null,
        HasInteractions ? "interactions" : null, IsFarFromZero ? "far" : null, IsRough ? "rough" : null,
    ]).OfType<string>()).ToLowerInvariant();

    private string Formula => (Family == ResponseFamily.Cox ? "Surv(y, status)" : "y") + " ~ keep(trt + x) + "
        + (HasInteractions ? "trt * (x + g)" : "g") + " + z" + (HasOffset ? " + offset(o)" : "");

    /// <summary>Writes the data as NAME.csv, and returns its path.</summary>
    public string Write(string folder)
    {
        var number = All.Index().First(entry => entry.Item == this).Index;
        var (random, text) = (new SeededRandom(number, 20), new StringBuilder("y,status,trt,x,g,z,o,w,cluster\n"));

        // In half of the clustered studies, whole clusters are treated.
        var treatsClusters = HasClusters && random.NextBit(0) == 1;
        for (int cluster = 1, rows = 0; rows < Rows; cluster++)
        {
            var (effect, treated) = (HasClusters ? 0.5 * random.NextNormal() : 0, random.NextBit(-0.3));
            for (var left = HasClusters ? 2 + random.NextIndex(7) : 1; left > 0; left--)
            {
                var (x, z, g) = (random.NextNormal(), random.NextNormal(), random.NextIndex(3));
                var (trt, offset) = (treatsClusters ? treated : random.NextBit((0.4 * z) - 0.3), HasOffset ? random.NextNormal() / 2 : 0);
                var link = effect + offset + (0.4 * x) + (0.3 * z) + (0.2 * g) - (0.5 * trt) + (HasInteractions ? 0.2 * trt * x : 0);
                var y = Draw(link, x, random);
                var isLow = y <= 0;
                if (Sampling != Sampling.ByOutcome || !isLow || random.NextIndex(10) == 0)
                {
                    var weight = Sampling == Sampling.ByCovariate ? Math.Exp(0.4 * z) : Sampling == Sampling.ByOutcome && isLow ? 10 : 1;
                    var shown = Family != ResponseFamily.Cox ? y : IsRough ? Math.Ceiling(4 * Math.Abs(y)) : Math.Abs(y) + 0.001;
                    text.Append(CultureInfo.InvariantCulture,
                        $"{shown:F4},{(isLow ? 0 : 1)},{trt},{(IsFarFromZero ? 2010 + (3 * x) : x):F3},{"abc"[g]},{z:F3},{offset:F3},");
                    text.Append(CultureInfo.InvariantCulture, $"{weight:F3},{cluster}\n");
                    rows++;
                }
            }
        }

        var path = Path.Combine(folder, Name + ".csv");
        File.WriteAllText(path, text.ToString());
        return path;
    }

    /// <summary>Those of trt and x, as <c>infer</c> gives them for a file.</summary>
    public List<Interval> KeptIntervals(string path, Action<Diagnostic> warn)
    {
        var family = Core.Problem.Families.Family.Of(Family);
        using var frame = ModelFrame.Load(
            path,
            new FrameOptions(Formula)
            {
                Family = family,
                WeightColumn = Sampling == Sampling.Simple ? null : "w",
                FoldColumn = HasClusters ? (UserOption.FoldBy, "cluster") : null,
            },
            warn);
        var (design, kind) = (CentredDesign.Of(frame), HasClusters ? FoldKind.Grouped : FoldKind.Random);
        var options = InferenceSetup.Halving(new() { Fit = new() { Family = family }, Lambdas = 5 }, kind, repeats: 1, seed: 1);
        using var analysis = AnalysisSetup.Prepare(frame.With(design), options, DesignNames.Of(design, path), warn, cores: 1, default);
        var contrasts = new DesignContrasts(design, frame.Design, analysis.Dataset.Header.Means);
        var findings = new InferenceSetup(analysis, 0.95) { ContrastsOf = contrasts.Of }.Run(slots: 1, progress: null, default);
        var intervals = contrasts.Label(findings);
        findings.Warnings.Concat(intervals.Warnings).ToList().ForEach(warn);
        return [.. intervals.Columns.Where(entry => design.Layout.IsKept(entry.Group)).Select(entry => entry.Interval)];
    }

    private double Draw(double link, double x, SeededRandom random)
    {
        // Sampling on the outcome is for outcomes that are rare.
        link -= Sampling == Sampling.ByOutcome ? 2.5 : 0;
        return !IsRough ? random.NextResponse(Family, link) : Family switch
        {
            ResponseFamily.Gaussian => link + (Math.Exp(x / 3) * random.NextNormal()),
            ResponseFamily.Poisson => random.NextCount(Math.Exp(link) * (random.NextWait() + random.NextWait()) / 2),
            ResponseFamily.Binomial => random.NextBit(link - 1.5),
            _ => random.NextResponse(Family, link),
        };
    }
}
