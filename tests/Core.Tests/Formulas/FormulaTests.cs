using CsCheck;
using VgpencrCluster.Tabular.Formulas;
using VgpencrCluster.Tabular.ModelFrames;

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
    [InlineData("y ~ x*z + log(x) + t - x", "z | x:z | log(x) | t")]
    [InlineData("y ~ log(x) + cols('?') - x", "log(x) | z | t")]
    [InlineData("y ~ cols('?', 'dose') + factor(dose) - dose", "x | z | t | factor(dose)")]
    [InlineData("y ~ cols('?')^2 - x", "z | t | z:t")]
    [InlineData("y ~ cols('?')^2 + x:t - x", "z | t | x:t | z:t")]
    [InlineData("y ~ cols('?') * x - x", "z | t | x:z | x:t")]
    [InlineData("y ~ abs(cols('?')) + abs(x) - x - z", "abs(x) | abs(t)")]
    [InlineData("y ~ keep(x) + cols('?') - x", "x! | z | t")]
    [InlineData("y ~ keep(x) + abs(cols('?')) - x", "x! | abs(z) | abs(t)")]
    [InlineData("y ~ keep(cols('?')) + dose - x", "z! | t! | dose")]
    [InlineData("y ~ group(x, z) + cols('?') - x - z", "group(x, z) | t")]
    [InlineData("y ~ group(x, z, name='g') / site", "g | g:site")]
    [InlineData("y ~ (x > 5 | smoker) + (dose %in% 2 & z > 0)", "(x > 5 | smoker) | (dose %in% 2 & z > 0)")]
    [InlineData("y ~ (x > 5) + (!smoker):z", "(x > 5) | (!smoker):z")]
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
    [InlineData("y ~ x > z", 6, "I()")]
    [InlineData("y ~ !smoker", 4, "I(!a)")]
    [InlineData("y ~ dose %in% c(2, 10)", 9, "I(x %in% c(2, 10))")]
    [InlineData("y ~ I(x %o% z)", 8, "%o% is not supported")]
    [InlineData("y ~ I(x > 1 && z > 0)", 12, "write '&'")]
    [InlineData("y ~ I(1 < x < 3)", 12, "chained")]
    [InlineData("y ~ I(site > 'm')", 11, "not supported for text")]
    [InlineData("y ~ I(site == north)", 14, "in quotes")]
    [InlineData("y ~ I(dose == c(2, 10))", 14, "%in%")]
    [InlineData("y ~ (x | site)", 7, "--fold-by site")]
    [InlineData("y ~ d$x", 5, "not d$x")]
    [InlineData("y ~ mgcv::te(x, z)", 4, "ns(x, df=3) * ns(z, df=3)")]
    [InlineData("y ~ other::cut(x, 3)", 4, "Write cut()")]
    [InlineData("y ~ C(site, sum)", 4, "relevel(factor(site)")]
    [InlineData("y ~ strata(site)", 4, "keep(factor(site))")]
    [InlineData("y ~ I(x - mean(x))", 10, "scale(x, scale=FALSE)")]
    [InlineData("y ~ poly(x, z)", 4, "one variable")]
    [InlineData("y ~ cut(x, quantile(x))", 11, "Write out")]
    [InlineData("y ~ cut(x, 3, labels=c('a', 'b'))", 21, "3 intervals")]
    [InlineData("y ~ factor(site, ordered=TRUE)", 25, "Ordered factors")]
    [InlineData("y ~ ifelse(x > 5, factor(dose), 0)", 18, "codes")]
    [InlineData("y ~ log(ifelse(x > 5, 'a', 'b'))", 8, "gives text")]
    [InlineData("y ~ wiggle(x)", 4, "no function 'wiggle'")]
    [InlineData("y ~ x | z", 6, "'|'")]
    [InlineData("y ~ s(x)", 4, "ns(x, df=4)")]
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
    [InlineData("y ~ relevel(site, ref='North')", "They are 'East', 'north'")]
    [InlineData("y ~ factor(site, labels=c('a', 'b'))", "2 labels for 4 levels")]
    [InlineData("y ~ factor(site, levels=c('a', 'b'))", "outside the breaks or levels")]
    [InlineData("y ~ I(site == 1)", "level in quotes")]
    [InlineData("y ~ ifelse(x > 5, log(z), 0)", "not a finite number")]
    [InlineData("y ~ cut(0 * x, 3)", "equal intervals")]
    [InlineData("site ~ x", "response must be a number")]
    [InlineData("y ~ ns(x, 999):bs(x, 999):ns(z, knots=0):poly(t, 20):poly(x, 20):poly(z, 20)", "limit is 5,000,000")]
    public void A_formula_that_cannot_work_is_refused(string formula, string words) =>
        Frames.AssertRefused(() => _frames.Load(Frames.Train, formula), words);

    [Theory]
    [InlineData("y ~ x^2", "I() or poly()")]
    [InlineData("y ~ x + z - x:z", "drops nothing")]
    [InlineData("y ~ log(x) - x", "drops nothing")]
    [InlineData("y ~ keep(x) + z - x", "inside keep()")]
    [InlineData("y ~ x / z", "For a ratio")]
    [InlineData("y ~ x:z + x:site", "x in x:site")]
    [InlineData("y ~ ifelse(site == 'North', x, z)", "no row has: 'North'")]
    [InlineData("y ~ I(site %in% c('north', 'sooth'))", "no row has: 'sooth'")]
    [InlineData("y ~ factor(site, levels=c('north', 'south'))", "Dropped 12 of 24 rows")]
    [InlineData("y ~ cut(dose, c(0.5, 2, 10))", "(in row 1, column 'dose' is 0.5")]
    [InlineData("y ~ cut(dose, c(0, 1, 5, 6, 10))", "no rows: '(5,6]'")]
    [InlineData("y ~ relevel(factor(dose / 2), ref=1)", "level '0.25'")]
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

    [Theory]
    [InlineData("y ~ a + IL-6", "IL-6")]
    [InlineData("y ~ log(IL-6)", "IL-6")]
    [InlineData("y ~ IL.6", "IL-6")]
    [InlineData("y ~ a-1", "a-1")]
    [InlineData("y ~ CD4+ + a", "CD4+")]
    [InlineData("dose(mg) ~ a", "dose(mg)")]
    public void A_name_that_lacks_its_backticks_is_shown_with_them(string formula, string name) => Frames.AssertRefused(
        () => _frames.Load(_frames.Csv("y,a,IL-6,a-1,CD4+,dose(mg)|1,2,3,4,5,6"), formula), $"backticks: `{name}`");

    [Fact]
    public void A_name_that_is_also_a_valid_formula_gets_a_warning()
    {
        _frames.Load(_frames.Csv("y,a,b,a-b|1,2,3,4|2,5,1,7"), "y ~ a-b");
        _frames.AssertWarned("backticks: `a-b`");
    }

    [Fact]
    public void Missing_error_also_refuses_a_value_outside_the_breaks() => Frames.AssertRefused(
        () => _frames.Load(Frames.Train, new FrameOptions("y ~ cut(dose, c(1, 5, 10))") { Missing = MissingPolicy.Error }),
        "--missing is 'error'", "8 of 24 rows");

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
            "!", "&", "|", "%in%", "::", "==", "NA", "cut(", "ifelse(", "relevel(", "interaction(", "pmin(",
        ];
        var soup = SeededCases.Among(tokens).Array[1, 9].Select(words => string.Join(' ', words));
        Assert.InRange(soup.Cases(5000).Count(Loads), 30, 4970);
    }

    [Fact]
    public void Any_well_formed_formula_gives_a_finite_design_or_a_refusal()
    {
        string[] shapes =
        [
            "{0} + {1}", "({0}):({1})", "({0})*({1})", "{0} - {1}", "({0} + {1})^2", "keep({0})",
            "group({0}, {1})", "ns({0}, 3)", "bs({0}, 5)", "poly({0}, 2)",
            "vc({0}, {1}, 4)", "factor({0})", "scale({0})", "exp({0})", "I({0} > 2)", "I({0} / {1})",
            "({0})/({1})", "({0}) %in% ({1})", "cut({0}, 3)", "relevel({0}, 2)", "interaction({0}, {1})", "ifelse(z > 0, {0}, {1})",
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
