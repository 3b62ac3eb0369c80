using VgpencrCluster.Core.Foundation.Randomness;
using VgpencrCluster.Core.Tests.Formulas;
using VgpencrCluster.Tabular.Attachments;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.Models;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Core.Tests.Models;

public sealed class GenotypeMatchingTests : IDisposable
{
    private const int NoCall = -1;

    private static readonly double[] Frequencies = [0.02, 0.1, 0.2, 0.3, 0.4, 0.45, 0.5, 0.55, 0.7, 0.95];

    private readonly Frames _frames = new();

    private TableOptions Options => new() { GenotypesPrefix = _frames.Folder["g"] };

    [Theory]
    [InlineData("A G", "A G", false, false)]
    [InlineData("A G", "g a", true, false)]
    [InlineData("a g", "T C", false, true)]
    [InlineData("A G", "c t", true, true)]
    [InlineData("A G", ". A", true, false)]
    [InlineData("A G", "0 C", false, true)]
    [InlineData("A T", "T A", true, false)]
    [InlineData("D d", "d D", true, false)]
    [InlineData("AT A", "a at", true, false)]
    public void Alleles_are_matched_in_either_order_case_and_strand(string model, string file, bool isSwapped, bool isOtherStrand) =>
        Assert.Equal(new Orientation(isSwapped, isOtherStrand), Pair(file).Against(Pair(model)));

    [Theory]
    [InlineData("A G", "A C")]
    [InlineData("A T", "C G")]
    [InlineData("AT A", "TA T")]
    public void Other_alleles_do_not_match(string model, string file) => Assert.Null(Pair(file).Against(Pair(model)));

    /// <summary>Inbred lines vary as much as the check allows for, so among thousands of variants some pass four standard errors.</summary>
    [Fact]
    public void The_many_variants_of_a_background_get_a_warning_only_beyond_their_own_chance()
    {
        var random = new SeededRandom(1);
        int[][] Lines() =>
            [.. Enumerable.Range(0, 30_000).Select(_ => Enumerable.Range(0, 40).Select(_ => 2 * random.NextIndex(2)).ToArray())];
        var (model, others) = (Learn(Lines()), Lines());
        Predict(model, others);
        Assert.NotEmpty(_frames.Warnings);

        _frames.Warnings.Clear();
        Predict(model with { Background = model.Coefficients }, others);
        Assert.Empty(_frames.Warnings);
        Predict(model with { Background = model.Coefficients }, [.. others.Select(variant => new int[40])]);
        _frames.AssertWarned("far from those of training");
    }

    [Fact]
    public void Cohorts_of_the_same_population_get_no_warning_whatever_their_size()
    {
        foreach (var (seed, people) in Enumerable.Range(0, 20).SelectMany(_ => (int[])[100, 401, 2002]).Index())
        {
            var random = new SeededRandom(seed);
            var model = Learn(Draw(random, people, Frequencies));
            _frames.Warnings.Clear();
            Array.ForEach([1, 2, 7, 30, 500], size => Predict(model, Draw(random, size, Frequencies)));
            Assert.Empty(_frames.Warnings);
        }
    }

    [Fact]
    public void A_frequency_far_from_that_of_training_is_named()
    {
        var random = new SeededRandom(1);
        Predict(Learn(Draw(random, 400, [0.05, 0.3])), Draw(random, 200, [0.4, 0.3]));
        _frames.AssertWarned("far from those of training: 'rs0' (C was 0.0");
        Assert.DoesNotContain("rs1", _frames.Warnings.Single());
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(8, true)]
    public void One_person_with_few_calls_gets_a_warning_but_a_stray_gap_does_not(int gaps, bool warns)
    {
        var random = new SeededRandom(2);
        var (model, calls) = (Learn(Draw(random, 400, Frequencies)), Draw(random, 100, Frequencies));
        Array.ForEach(calls[..gaps], variant => variant[6] = NoCall);
        Assert.DoesNotContain(double.NaN, Predict(model, calls));
        Assert.Equal(warns, _frames.Warnings.Exists(warning => warning.Contains("filled in") && warning.Contains("row 7")));
    }

    [Fact]
    public void Only_the_person_without_calls_gets_no_prediction()
    {
        var model = Learn([[0, 1, 2, 1], [1, 0, 0, 0]]);
        Assert.Equal([3, double.NaN, 2.25], Predict(model, [[2, NoCall, 2], [1, NoCall, NoCall]]));
        _frames.AssertWarned("No prediction for 1 of 3 rows", "row 2");
    }

    [Theory]
    [InlineData(103, 101)]
    [InlineData(104, 103)]
    [InlineData(104, 101)]
    public void A_fam_with_too_few_people_is_refused(int inBed, int inFam) =>
        Frames.AssertRefused(() => Learn(Draw(new SeededRandom(3), inBed, Frequencies), inFam), "g.bed has calls for more");

    [Fact]
    public void A_fam_with_too_many_people_gets_a_warning()
    {
        Learn(Draw(new SeededRandom(3), 101, [.. Enumerable.Repeat(0.2, 20)]), people: 102);
        _frames.AssertWarned("g.bed may have calls for fewer");
    }

    public void Dispose() => _frames.Dispose();

    private static Alleles Pair(string text) => Alleles.Of(text.Split(' ')[0], text.Split(' ')[1]);

    /// <summary>For each variant, each person's copies.</summary>
    private static int[][] Draw(SeededRandom random, int people, double[] frequencies) => Array.ConvertAll(frequencies, frequency =>
        Enumerable.Range(0, people).Select(_ => Enumerable.Range(0, 2).Count(_ => random.NextUniform() < frequency)).ToArray());

    /// <summary>Writes C/G variants, whose strand is in most doubt, and returns the path of their table.</summary>
    private string Write(int[][] calls, int? people = null)
    {
        static int Code(int copies) => copies switch { 2 => 0, NoCall => 1, 1 => 2, _ => 3 };
        var ids = Enumerable.Range(0, people ?? calls[0].Length).ToList();
        var packed = calls.SelectMany(variant => variant.Chunk(4))
            .Select(four => (byte)four.Index().Sum(call => Code(call.Item) << (2 * call.Index)));
        File.WriteAllBytes(_frames.Folder["g.bed"], [0x6C, 0x1B, 1, .. packed]);
        File.WriteAllLines(_frames.Folder["g.bim"], calls.Select((_, variant) => $"1 rs{variant} 0 {variant} C G"));
        File.WriteAllLines(_frames.Folder["g.fam"], ids.Select(id => $"0 p{id} 0 0 0 -9"));
        return _frames.Csv("IID,y|" + string.Join('|', ids.Select(id => $"p{id},{id % 7}")));
    }

    /// <summary>Each copy adds 1.</summary>
    private Model Learn(int[][] calls, int? people = null)
    {
        using var frame = _frames.Load(Write(calls, people), new FrameOptions("y ~ .") { Table = Options });
        return new Model(frame.Design, 0, [.. calls.Select(_ => 1.0)], "test", double.NaN, 0);
    }

    private double[] Predict(Model model, int[][] calls) =>
        Prediction.Compute(model, Write(calls), Options, warning => _frames.Warnings.Add(warning.Words()));
}
