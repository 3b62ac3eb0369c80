using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using Serilog.Events;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.Logging;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>Runs a program's command line, and turns every failure into one message and an exit code.</summary>
internal static class ToolEntry
{
    public static async Task<int> RunAsync(Command program, string[] arguments)
    {
        var help = new HelpOption();
        help.Action = new HelpWithExamples((HelpAction)help.Action!);
        program.Options.Add(help);
        program.Options.Add(new VersionOption());
        try
        {
            // No response files: "@" may start a column's name.
            var parsed = program.Parse(
                arguments.Length == 0 && program.Action is null ? ["--help"] : arguments,
                new ParserConfiguration { ResponseFileTokenReplacer = null });

            // Options can be refused before the command has set up its log.
            if (parsed.CommandResult.Children.Any(
                given => given is OptionResult { Option.Name: "--log-format", Tokens: [{ Value: "json" }] }))
            {
                Logs.Configure(LogEventLevel.Information, isJson: true);
            }

            RefuseBadUsage(program, parsed);
            StoreSettings.Apply();

            // The commands handle signals themselves, to leave a run that can be resumed.
            return await parsed.InvokeAsync(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }
        catch (Exception fault)
        {
            return Failure.Of(fault).Report();
        }
    }

    /// <summary>Ends the process at once, from any thread.</summary>
    public static void Exit(RunStoppedException reason) => Environment.Exit(Failure.Of(reason).Report());

    private static void RefuseBadUsage(Command program, ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        var fullName = command == program ? program.Name : $"{program.Name} {command.Name}";
        var help = new Flag("help") { Text = $" See '{fullName} --help'." };

        // The parser would take a mistyped flag for a file's name.
        var positional = command.Arguments.SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? []).Select(token => token.Value);
        var unknown = positional.Concat(parsed.UnmatchedTokens).FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal))
            ?? (parsed.UnmatchedTokens is [var first, ..] ? first : null);
        if (unknown is not null && parsed.Action is not HelpWithExamples)
        {
            var known = command.Options.Select(option => option.Name).Concat(command.Subcommands.Select(child => child.Name));
            var guess = Spelling.Nearest(unknown, known) is { } nearest ? (Sentence)$" Did you mean {Quoted(nearest)}?" : null;
            throw new InputException($"'{fullName}' does not take {Quoted(unknown)}.{guess}{help}");
        }

        if (parsed.Errors is [var error, ..])
        {
            throw new InputException($"{error.Message}{help}");
        }
    }

    private static object Quoted(string word) =>
        word is ['-', '-', .. var flag] ? new Flag(flag.Split('=')[0]) { Text = $"'{word}'" } : $"'{word}'";

    private sealed class HelpWithExamples(HelpAction standard) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            var exitCode = standard.Invoke(parseResult);
            var command = parseResult.CommandResult.Command;
            var examples = command is ToolCommand tool
                ? tool.Examples
                : command.Subcommands.OfType<ToolCommand>().Select(child => child.Examples[0]);
            var output = parseResult.InvocationConfiguration.Output;
            output.WriteLine("Examples:");
            foreach (var example in examples)
            {
                output.WriteLine("  " + example);
            }

            return exitCode;
        }
    }
}
