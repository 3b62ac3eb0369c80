using VgpencrCluster.Core.Analyses.Planning;
using VgpencrCluster.Core.Analyses.Validation;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Core.Problem.Families;
using VgpencrCluster.Core.Problem.Partitions;
using VgpencrCluster.Tabular.ModelFrames;

namespace VgpencrCluster.Core.Tests.Validation;

/// <summary>A kept level whose two events can fall in one fold, where folds are dealt in blocks.</summary>
public sealed class ThinLevelTests
{
    private const int Rows = 3000, Folds = 5, Repeats = 40;

    private static readonly int[] Events = [100, 2000];

    [Theory]
    [InlineData("keep(g)", true, true)]
    [InlineData("keep(g)", false, false)]
    [InlineData("g", true, false)]
    public void The_warning_counts_the_folds_that_hold_out_both_events(string term, bool isInBlocks, bool warns)
    {
        using var scratch = new ScratchFolder();
        File.WriteAllLines(scratch["data.csv"], Enumerable.Range(0, Rows).Select(Line).Prepend("y,g,x"));
        var (family, warnings) = (Family.Of(ResponseFamily.Binomial), new List<Diagnostic>());
        var partition = isInBlocks ? PartitionChoice.Blocks : PartitionChoice.Rows;
        var folds = new FoldOptions { Folds = Folds, Repeats = Repeats, Partition = partition };
        using var frame = ModelFrame.Load(scratch["data.csv"], new($"y ~ {term} + x") { Family = family }, _ => { });

        using var setup = AnalysisSetup.Prepare(
            frame, new() { Fit = new() { Family = family }, Validation = folds }, DesignNames.Of(frame.Design, frame.Source), warnings.Add,
            cores: 1, CancellationToken.None);

        var together = Enumerable.Range(0, Repeats * Folds)
            .Select(fit => new Split(folds.Seed, Folds, 0, 1 + (fit / Folds), 1 + (fit % Folds), 0) { InBlocks = isInBlocks })
            .Count(split => Events.All(setup.Dataset.Items.Divide(split).Scored.Contains));
        var said = warnings.Where(warning => warning.Code == Code.BlockPartition).Select(warning => $"{warning.Text}").ToList();
        Assert.InRange(together, 1, Repeats - 1);
        Assert.Equal(warns ? 1 : 0, said.Count);
        Assert.All(said, text => Assert.Matches($"^In {together} of the 200 folds, .* in the kept g \\('rare'\\)", text));
    }

    private static string Line(int row) => row % 50 == 0
        ? $"{(Events.Contains(row) ? 1 : 0)},rare,{row}"
        : $"{(row % 7 < 2 ? 1 : 0)},{(row % 2 == 0 ? "even" : "odd")},{row}";
}
