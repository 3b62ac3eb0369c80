using System.Globalization;
using System.IO.Compression;
using System.Text;

namespace VgpencrCluster.Cli.Tests;

public sealed class InputCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    [Fact]
    public void Design_reads_standard_input_and_writes_the_same_in_any_locale()
    {
        var start = Tool.StartInfo("vgpencr", ["design", "-", "--formula", "y ~ .", "--fold-by", "who", "--na", "<LOD"]);
        start.Environment["LC_ALL"] = "de_DE.ISO-8859-1";
        start.StandardOutputEncoding = Encoding.UTF8;
        var run = Tool.Run(
            start, Encoding.UTF8.GetBytes("y;=1+1;city;who\n1;0,5;Bonn;a\n2;<LOD;Köln;b\n3;-2;Köln;c\n4;1;Bonn;c\n"));
        Assert.Equal("'=1+1,cityKöln\n0.5,0\n-2,1\n1,0\n", run.Succeeded().Output);
        Assert.StartsWith("warning: Dropped 1 of 4 rows", run.Errors);
    }

    [Fact]
    public void Design_takes_a_job_file_of_cv_and_still_refuses_a_typo()
    {
        _folder.Write("data.csv", "y,x,who\n1,2,a\n3,5,b\n4,<LOD,c\n2,7,c\n");
        const string Keys = "data = 'data.csv'\nformula = 'y ~ .'\nna = '<LOD'\nfold_by = 'who'\nout = 'results'\nslots = 1\n";
        var job = _folder.Write("job.toml", Keys + "repeats = 100\nnested = true");
        Assert.Equal("x\n2\n5\n7\n", Tool.Vgpencr("design", "--job", job).Succeeded().Output);
        Assert.Equal("I(2*x)\n4\n10\n14\n", Tool.Vgpencr("design", "--job", job, "--formula", "y ~ I(2*x)").Succeeded().Output);
        Assert.False(Directory.Exists(_folder["results"]));
        Tool.Vgpencr("design", "--job", _folder.Write("typo.toml", Keys + "repeets = 100")).Refused("'repeets'", "'repeats'");
        Tool.Vgpencr("fit", "--job", job).Refused("'repeats' is not an option");
    }

    [SkippableFact]
    public void Design_takes_the_example_job()
    {
        var data = Repository.External("data/nhanes_telomere.csv");
        var lines = Tool.Vgpencr("design", data, "--job", Repository.File("examples/nhanes.toml")).Succeeded().Output.TrimEnd().Split('\n');
        Assert.Equal((1 + 1003, 666), (lines.Length, lines[1].Split(',').Length));
    }

    [Fact]
    public void Simulate_prints_a_formula_that_design_takes()
    {
        var path = _folder["new/data.csv"];
        var formula = Tool.Vgpencr("simulate", "varying", "--size", "6", "--rows", "90", "--out", path).Succeeded().Output;
        var design = Tool.Vgpencr("design", path, "--formula", formula.Trim()).Succeeded();
        var lines = design.Output.TrimEnd().Split('\n');
        Assert.Equal((91, 48, ""), (lines.Length, lines[1].Split(',').Length, design.Errors));
    }

    [Fact]
    public void Predict_prints_a_row_for_each_row()
    {
        var rows = File.ReadAllLines(Repository.File("tests/Core.Tests/Formulas/Samples/new.csv"));
        var data = _folder.Write("new.csv", $"{rows[0]}\n1,NA,1,1,2,west,TRUE\n{rows[1]}\n");
        var lines = Tool.Vgpencr("predict", Repository.File("tests/Core.Tests/Models/Samples/model-v1.json"), data)
            .Succeeded().Output.Split('\n');
        var expected = File.ReadAllLines(Repository.File("tests/Core.Tests/Models/Samples/predictions.csv"))[1];
        Assert.Equal(["prediction", "NA", lines[2], ""], lines);
        Assert.Equal(
            double.Parse(expected, CultureInfo.InvariantCulture), double.Parse(lines[2], CultureInfo.InvariantCulture), 1e-10);
    }

    [Fact]
    public void A_gzip_file_that_breaks_off_at_a_line_end_is_refused()
    {
        var packed = new MemoryStream();
        using var gzip = new GZipStream(packed, CompressionLevel.Optimal);
        gzip.Write("y,x\n1,2\n3,5\n4,4\n"u8);
        gzip.Flush();
        Tool.Run(Tool.StartInfo("vgpencr", ["design", "-", "--formula", "y ~ x"]), packed.ToArray()).Refused("incomplete gzip");
    }

    [Fact]
    public void Bad_input_gets_one_message()
    {
        var data = Repository.File("examples/additive.csv");
        Tool.Vgpencr("design", _folder["absent.csv"], "--formula", "y ~ .").Refused("no file", "absent.csv");
        Tool.Vgpencr("design", data, "--formula", "y ~ z1 + z100").Refused("'z100'", "'z10'", "^");
        Tool.Vgpencr("design", data, "--formula", "y ~ .", "--fold-by", "z1", "--stratify", "z2").Refused("exclude each other");
        Tool.Vgpencr("design", data, "--formula", "y ~ .", "--encoding", "klingon").Refused("--encoding must be");
        Tool.Vgpencr("predict", data, data).Refused("not a model");
        Tool.Vgpencr("simulate", "additive", "--size", "3", "--out", _folder["data.csv"]).Refused("--size must be from 5");
    }

    public void Dispose() => _folder.Dispose();
}
