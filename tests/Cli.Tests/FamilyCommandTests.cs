using VgpencrCluster.Core;
using static System.FormattableString;

namespace VgpencrCluster.Cli.Tests;

/// <summary>Responses with a link, from the files to the results, against R's glm, coxph, survfit and concordance.</summary>
public sealed class FamilyCommandTests : IDisposable
{
    private readonly ScratchFolder _scratch = new();

    /// <summary>Core.Tests has every family with both posteriors. Here each form of columns meets each family and each posterior.</summary>
    [Theory]
    [InlineData("binomial", "dense", "full")]
    [InlineData("binomial-weighted", "sparse", "screened")]
    [InlineData("binomial-weighted", "packed", "full")]
    [InlineData("poisson-weighted", "dense", "screened")]
    [InlineData("poisson", "sparse", "full")]
    [InlineData("poisson-weighted", "packed", "screened")]
    [InlineData("efron-weighted", "dense", "full")]
    [InlineData("efron", "packed", "screened")]
    [InlineData("breslow-weighted", "sparse", "screened")]
    public void With_every_group_kept_the_results_are_those_of_R(string name, string form, string posterior)
    {
        var r = new ResponseCase("unpenalised", name);
        var data = form == "dense" ? [r.DataPath] : Attach(r, isPacked: form == "packed");
        string[] weights = r.Weights is null ? [] : ["--weights", "w"], ties = r.Has("breslow") ? ["--ties", "breslow"] : [];
        var terms = "keep(x1) + keep(x2) + keep(x3) + keep(x4) + keep(x5) + keep(x6)" + (r.Offsets is null ? "" : " + offset(o)");

        var outcome = Outcome.Of(_scratch["out"],
            ["cv", .. data, .. Model(r.Family, terms), "--fold-column", "fold", "--posterior", posterior, .. weights, .. ties]);

        double Mean(string key) => outcome.Summary.GetProperty(key).GetProperty("mean").GetDouble();
        Close.Absolute(r.Expected("coefficients"), outcome.Numbers("coefficients.csv", "coefficient"), 1e-6);
        Close.Relative(r.Expected("error"), [Mean("error")], 1e-6);
        Assert.Contains("nothing-to-select", outcome.Summary.GetProperty("warning_codes").GetRawText());
        if (r.Family == ResponseFamily.Binomial)
        {
            Close.Absolute([.. r.Expected("rank"), .. r.Expected("brier")], [Mean("auc"), Mean("brier")], 1e-7);
        }
        else if (r.Family == ResponseFamily.Poisson)
        {
            Close.Relative(r.Expected("dispersion"), [outcome.Summary.GetProperty("dispersion").GetDouble()], 1e-6);
        }
        else
        {
            Close.Absolute(r.Expected("rank"), [Mean("concordance")], 1e-9);
            var times = string.Join(',', ResponseCase.Times.Select(time => Invariant($"{time}")));
            var lines = Tool.Vgpencr(["predict", _scratch["out/model.json"], .. data, "--times", times]).Succeeded().Output.Split('\n');
            var survival = lines[1..4].SelectMany(line => line.Split(',')[^ResponseCase.Times.Length..]).Select(Outcome.Parse);
            Close.Absolute(r.Expected("survival"), [.. survival], 1e-6);
        }
    }

    [Theory]
    [InlineData(ResponseFamily.Binomial, "responses.csv", "adaptive", "full")]
    [InlineData(ResponseFamily.Poisson, "responses.csv", "horseshoe", "screened")]
    [InlineData(ResponseFamily.Cox, "responses-wide.csv", "horseshoe", "full")]
    public void Neither_the_instruction_set_nor_the_slots_change_a_byte(ResponseFamily family, string data, string prior, string posterior)
    {
        string[] job =
        [
            "cv", Repository.Reference(data), .. Model(family, "cols('x*') + offset(o)"), "--prior", prior, "--posterior", posterior,
            "--weights", "w", "--folds", "3", "--lambdas", "20",
        ];
        string[] Files(string slots, params string[] switchedOff)
        {
            var start = Tool.StartInfo("vgpencr", [.. job, "--slots", slots, "--out", _scratch[slots]]);
            Array.ForEach(switchedOff, name => start.Environment[name] = "0");
            return [.. Outcome.Reproducible.Select(new Outcome(_scratch[slots], Tool.Run(start).Succeeded()).Text)];
        }

        var expected = Files("1");

        Assert.Equal(expected, Files("2", "DOTNET_EnableAVX512"));
        Assert.Equal(expected, Files("3", "DOTNET_EnableAVX512", "DOTNET_EnableAVX2"));
    }

    public void Dispose() => _scratch.Dispose();

    private static string[] Model(ResponseFamily family, string terms) => family switch
    {
        ResponseFamily.Binomial => ["--family", "binomial", "--formula", "ill ~ " + terms],
        ResponseFamily.Poisson => ["--family", "poisson", "--formula", "count ~ " + terms],
        _ => ["--family", "cox", "--formula", "Surv(time, status) ~ " + terms],
    };

    /// <summary>Moves x3 to x6, which count alleles, out of the table and into PLINK's files or a sparse matrix.</summary>
    private string[] Attach(ResponseCase r, bool isPacked)
    {
        string[] names = ["x3", "x4", "x5", "x6"];
        var (lines, columns) = (File.ReadLines(r.DataPath).Select(line => line.Split(',')).ToList(), Array.ConvertAll(names, r.Column));
        var kept = Array.IndexOf(lines[0], names[0]);
        var table = _scratch.Write("data.csv", string.Join('\n', lines.Select(cells => string.Join(',', cells[..kept]))));
        if (isPacked)
        {
            static byte Pack(double[] four) => (byte)four.Select((count, at) => (count == 0 ? 3 : count == 1 ? 2 : 0) << (2 * at)).Sum();
            File.WriteAllBytes(_scratch["x.bed"], [0x6c, 0x1b, 1, .. columns.SelectMany(column => column.Chunk(4).Select(Pack))]);
            File.WriteAllLines(_scratch["x.bim"], names.Select((name, at) => $"1\t{name}\t0\t{at + 1}\tA\tG"));
            File.WriteAllLines(_scratch["x.fam"], lines.Skip(1).Select(cells => $"{cells[0]} {cells[0]} 0 0 1 -9"));
            return [table, "--genotypes", _scratch["x"]];
        }

        var entries = columns.SelectMany((column, at) =>
            column.Index().Where(cell => cell.Item != 0).Select(cell => Invariant($"{cell.Index + 1} {at + 1} {cell.Item}"))).ToList();
        File.WriteAllLines(
            _scratch["x.mtx"], ["%%MatrixMarket matrix coordinate real general", $"{lines.Count - 1} 4 {entries.Count}", .. entries]);
        return [table, "--matrix", _scratch["x.mtx"], "--matrix-names", _scratch.Write("x.txt", string.Join('\n', names))];
    }
}
