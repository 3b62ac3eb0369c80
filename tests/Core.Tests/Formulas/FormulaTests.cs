using CsCheck;
using VgpencrCluster.Core.Formulas;

namespace VgpencrCluster.Core.Tests.Formulas;

public sealed class FormulaTests : IDisposable
{
    private readonly Frames _frames = new();

    [Theory]
    [InlineData("y ~ .", "x | z | t | dose | site | smoker")]
    [InlineData("log(x) ~ . - site - smoker", "y | z | t | dose")]
    [InlineData("I(y / x) ~ x + z", "x | z")]
    [InlineData("y ~ x*z + t", "x | z | x:z | t")]
    [InlineData("y ~ z:x + x:z + x + x:x", "z:x | x")]
    [InlineData("y ~ (x + z):(t + dose)", "x:t | x:dose | z:t | z:dose")]
    [InlineData("y ~ ns(x,4) + ns( x, df = 4 ) + site + factor(site)", "ns(x,4) | site")]
    [InlineData("y ~ ns(., df=2) - site - smoker - dose + site", "ns(x, df=2) | ns(z, df=2) | ns(t, df=2) | site")]
    [InlineData("y ~ x*z + log(x) + t - x", "z | t")]
    [InlineData("y ~ x + log(x) - log(x)", "x")]
    [InlineData("y ~ . - cols(\"s*\", '?')", "dose")]
    [InlineData("y ~ vc(., t, df=4) - site - smoker - dose", "vc(x, t, df=4) | vc(z, t, df=4)")]
    [InlineData("y ~ keep(z) + cols(\"?\")", "z! | x | t")]
    [InlineData("y ~ . + keep(factor(site)) - cols(\"?\")", "dose | site! | smoker")]
    [InlineData("y ~ keep(x) * z", "x! | z | x:z")]
    [InlineData("y ~ cols(\"?\") + group(t, x, name=\"path\")", "path | z")]
    [InlineData("y ~ keep(group(x, z)) + t", "group(x, z)! | t")]
    [InlineData("y ~ group(keep(x), z, t, name='g')", "x! | g")]
    [InlineData("y ~ (group(x, z, name='g') + t + dose)^2", "g | t | dose | g:t | g:dose | t:dose")]
    [InlineData("y ~\n  `x` +\n  I(z**2)", "x | I(z**2)")]
    public void Terms_become_groups(string formula, string groups) => Assert.Equal(
        groups, string.Join(
            " | ", _frames.Load(Frames.Train, formula).Design.Groups.Select(group => group.Name + (group.IsKept ? "!" : ""))));

    [Theory]
    [InlineData("y ~ x + + ", 9, "ends where")]
    [InlineData("y ~ ns(x, df=4", 14, "')'")]
    [InlineData("y ~ x + body mass", 13, "backticks")]
    [InlineData("y ~ x + `z", 8, "never closed")]
    [InlineData("y ~ x + smokr", 8, "Did you mean 'smoker'?")]
    [InlineData("y ~ x - 1", 8, "intercept")]
    [InlineData("y ~ 0 + x", 4, "intercept")]
    [InlineData("y ~ -1 + x", 4, "intercept")]
    [InlineData("y ~ -x + .", 4, "after them")]
    [InlineData("y ~ x / z", 6, "I()")]
    [InlineData("y ~ x | z", 6, "'|'")]
    [InlineData("y ~ s(x)", 4, "no function 's'")]
    [InlineData("y ~ ns(x, dof=3)", 10, "no argument 'dof'")]
    [InlineData("y ~ bs(x, df=2)", 13, "from 3")]
    [InlineData("y ~ ns(. - z, df=3)", 9, "subtracts")]
    [InlineData("y ~ log(ns(x))", 8, "whole terms")]
    [InlineData("y ~ cols(\"gene*\")", 9, "matches")]
    [InlineData("y ~ \"x\"", 4, "backticks")]
    [InlineData("y ~ 1", 4, "no term")]
    [InlineData("x + z", 0, "'~'")]
    [InlineData(". ~ z", 0, "response")]
    public void A_faulty_formula_is_shown_with_a_caret(string formula, int place, string words) => Frames.AssertRefused(
        () => _frames.Load(Frames.Train, formula), words, $"\n  {formula.Trim()}\n  {new string(' ', place)}^");

    [Theory]
    [InlineData("y ~ x + log(y)", "cannot predict itself")]
    [InlineData("y ~ group(x, z, name='a') + group(x, t, name='b')", "two groups")]
    [InlineData("y ~ group(x, z, name='t') + t", "another name")]
    [InlineData("y ~ ns(x, knots=c(5, 50))", "inside the boundary")]
    [InlineData("y ~ ns(., df=3)", "'- site + factor(site)'")]
    [InlineData("site ~ x", "response must be a number")]
    [InlineData("y ~ ns(x, 999):bs(x, 999):ns(z, knots=0):poly(t, 20):poly(x, 20):poly(z, 20)", "limit is 5,000,000")]
    public void A_formula_that_cannot_work_is_refused(string formula, string words) =>
        Frames.AssertRefused(() => _frames.Load(Frames.Train, formula), words);

    [Theory]
    [InlineData("y ~ x^2", "I() or poly()")]
    [InlineData("y ~ x + z - x:z", "drops nothing")]
    public void A_likely_slip_gets_a_warning(string formula, string words)
    {
        _frames.Load(Frames.Train, formula);
        _frames.AssertWarned(words);
    }

    [Fact]
    public void Odd_names_are_spelled_with_backticks_inside_functions()
    {
        var frame = _frames.Load(_frames.Csv("my y,my column,=1+1,größe|1,2,3,5|2,4,1,6|4,5,2,9"), "`my y` ~ . + log(.)");
        Assert.Equal(["my column", "=1+1", "größe", "log(`my column`)", "log(`=1+1`)", "log(größe)"], Frames.GroupNames(frame));
        Assert.Equal("my y", frame.Design.ResponseName);
    }

    [Fact]
    public void Limits_give_the_estimate()
    {
        Frames.AssertRefused(() => _frames.Load(Wide(200), "y ~ .^3"), "1,333,500 terms", "1,000,000");
        Frames.AssertRefused(() => _frames.Load(Wide(200), "y ~ .^200"), "10^15");
        Frames.AssertRefused(() => _frames.Load(Wide(20_000), "y ~ bs(., df=1000, degree=20)"), "20,000 terms", "MB of memory");
        Frames.AssertRefused(() => _frames.Load(Frames.Train, "y ~ " + new string('(', 100_000) + "x"), "nested");
    }

    [Fact]
    public void Twenty_thousand_terms_can_be_written_out_or_summed()
    {
        var names = string.Join(" + ", Enumerable.Range(1, 20_000).Select(column => $"x{column}"));
        var frame = _frames.Load(Wide(20_000), $"y ~ {names} + I({names})");
        Assert.Equal(20_001, frame.Groups.Count);
        Assert.All(Frames.Matrix(frame), row => Assert.Equal(row[..^1].Sum(), row[^1]));
    }

    [Fact]
    public void Any_sequence_of_tokens_gives_a_finite_design_or_a_refusal()
    {
        string[] tokens =
        [
            "x", "z", "site", "y", ".", "+", "-", "*", ":", "^", "/", "(", ")", ")", ",", "=", "2", "0", "1e999",
            "ns(", "bs(", "poly(", "vc(", "I(", "log(", "factor(", "keep(", "group(", "cols(", "scale(", "c(",
            "df=", "knots=", "name=", "\"*\"", "`", "~", "é", "\\", "<",
        ];
        var soup = SeededCases.Among(tokens).Array[1, 9].Select(words => string.Join(' ', words));
        Assert.InRange(soup.Cases(3000).Count(Loads), 30, 2970);
    }

    [Fact]
    public void Any_well_formed_formula_gives_a_finite_design_or_a_refusal()
    {
        string[] shapes =
        [
            "{0} + {1}", "({0}):({1})", "({0})*({1})", "{0} - {1}", "({0} + {1})^2", "keep({0})",
            "group({0}, {1})", "ns({0}, 3)", "bs({0}, 5)", "poly({0}, 2)",
            "vc({0}, {1}, 4)", "factor({0})", "scale({0})", "exp({0})", "I({0} > 2)", "I({0} / {1})",
        ];
        var formulas = SeededCases.Among("x", "z", "t", "dose", "site", "smoker", "cols('?')", "1");
        for (var depth = 0; depth < 3; depth++)
        {
            formulas = Gen.OneOf(formulas, Gen.Select(SeededCases.Among(shapes), formulas, formulas, (shape, a, b) =>
                shape.Replace("{0}", a).Replace("{1}", b)));
        }

        Assert.InRange(formulas.Cases(1500).Count(Loads), 500, 1490);
    }

    public void Dispose() => _frames.Dispose();

    private bool Loads(string terms)
    {
        try
        {
            using var frame = ModelFrame.Load(Frames.Train, new FrameOptions("y ~ " + terms), _ => { });
            Assert.True(Frames.Matrix(frame).All(row => row.All(double.IsFinite)), terms);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
        catch (Exception fault)
        {
            throw new InvalidOperationException(terms, fault);
        }
    }

    private string Wide(int columns) => _frames.Csv(string.Join('|', Enumerable.Range(0, 4).Select(row => string.Join(
        ',', Enumerable.Range(0, columns + 1)
            .Select(column => row > 0 ? $"{row * (column + 1)}" : column > 0 ? $"x{column}" : "y")))));
}
