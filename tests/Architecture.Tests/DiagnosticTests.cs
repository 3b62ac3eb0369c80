using System.Text.RegularExpressions;
using Mono.Cecil;
using VgpencrCluster.Core.Foundation.Diagnostics;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Tables;

namespace VgpencrCluster.Architecture.Tests;

public sealed partial class DiagnosticTests
{
    [Fact]
    public void No_string_in_Core_or_Tabular_names_a_flag()
    {
        Assert.Contains(Operands(typeof(Setting)), operand => operand.Value is string text && FlagPattern().IsMatch(text));
        Assert.DoesNotContain(BelowFrontEnds(), operand => operand.Value is string text && FlagPattern().IsMatch(text));
    }

    /// <summary>That happens unasked where an interpolated string is an arm of a conditional, or is added to a plain one.</summary>
    [Fact]
    public void Core_never_turns_an_option_into_a_string_before_a_front_end_has_worded_it()
    {
        static bool Formats(object operand, string type) =>
            operand is GenericInstanceMethod { Name: "AppendFormatted", GenericArguments: [var argument] } && argument.Name == type;

        Assert.Contains(Operands(typeof(Code)), operand => Formats(operand.Value, nameof(Int32)));
        Assert.DoesNotContain(
            BelowFrontEnds(), operand => Formats(operand.Value, nameof(UserOption)) || Formats(operand.Value, nameof(Sentence)));
    }

    [Fact]
    public void The_coordinator_never_turns_a_flag_into_a_string_before_a_client_has_worded_it()
    {
        string[] kept = [nameof(UserOption), nameof(Sentence), nameof(Flag), nameof(TableFile), nameof(Setting), "Setting`1"];
        var flattened = Operands(typeof(Setting)).Concat(Operands(typeof(Coordinator.Output.Printout))).Where(operand =>
            operand.Value is GenericInstanceMethod { Name: "AppendFormatted", GenericArguments: [var argument] } method
            && method.DeclaringType.Name != nameof(Sentence) && kept.Contains(argument.Name));

        Assert.Empty(flattened.Select(operand => operand.Method));
    }

    [Fact]
    public void The_manual_lists_exactly_the_codes_that_there_are() => Assert.Equal(
        Enum.GetValues<Code>().Select(code => code.Word()).Order(),
        ListedCode().Matches(File.ReadAllText(Repository.File("docs/reference/diagnostics.md")))
            .Select(match => match.Groups[1].Value).Order());

    [Fact]
    public void Every_option_is_worded_as_a_flag_that_the_manual_has()
    {
        var manual = string.Concat(
            Directory.EnumerateFiles(Repository.File("docs"), "*.md", SearchOption.AllDirectories).Select(File.ReadAllText));

        Assert.All(Enum.GetValues<UserOption>(), option => Assert.Contains(option.Word().Trim('\''), manual));
    }

    private static List<(string Method, object Value)> BelowFrontEnds() => [.. Operands(typeof(Code)), .. Operands(typeof(TableReader))];

    private static List<(string Method, object Value)> Operands(Type inAssembly)
    {
        using var module = ModuleDefinition.ReadModule(inAssembly.Assembly.Location);
        return [.. module.GetTypes().SelectMany(type => type.Methods).Where(method => method.HasBody)
            .SelectMany(method => method.Body.Instructions, (method, instruction) => (method.FullName, instruction.Operand))];
    }

    [GeneratedRegex("(^|[^-])--[a-z]")]
    private static partial Regex FlagPattern();

    [GeneratedRegex(@"^\| `([a-z-]+)` \|", RegexOptions.Multiline)]
    private static partial Regex ListedCode();
}
