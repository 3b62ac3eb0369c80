using System.Globalization;
using Xunit.Abstractions;

namespace VgpencrCluster.Core.Tests.Mutations;

/// <summary>Damaged input gives a result or a refusal, and never a crash or a hang. docs/development.md has the long run.</summary>
[Trait("Speed", "Slow")]
public sealed class MutationTests(ITestOutputHelper output) : IDisposable
{
    private const int QuickRun = 1800;

    /// <summary>A case takes milliseconds. This only lets a hang name its seed.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly ScratchFolder _folder = new();

    public static TheoryData<Parser> Parsers => [.. Enum.GetValues<Parser>()];

    [Theory]
    [MemberData(nameof(Parsers))]
    public async Task A_mutation_gives_a_result_or_a_refusal(Parser parser)
    {
        var total = int.Parse(Environment.GetEnvironmentVariable("VGPENCR_MUTATIONS") ?? $"{QuickRun}", CultureInfo.InvariantCulture);
        var (outcomes, crashes) = (new List<string>(), new List<(int Seed, Exception Fault)>());
        for (var seed = (int)parser; seed < total; seed += Parsers.Count)
        {
            var inputs = new MutatedInputs(new(seed), _folder);
            var fault = await Record.ExceptionAsync(() => Task.Run(() => inputs.Read(parser)).WaitAsync(Patience));
            switch (fault is AggregateException many ? many.Flatten().InnerExceptions[0] : fault)
            {
                case TimeoutException:
                    throw new TimeoutException($"Seed {seed} hangs. Its files are in {Keep(seed)}.");
                case null:
                    outcomes.Add("result");
                    break;
                case InputException refusal:
                    Assert.NotEmpty(refusal.Diagnostic.Words());
                    outcomes.Add(refusal.Diagnostic.Code.ToString());
                    break;
                case var crash:
                    outcomes.Add("crash");
                    if (!crashes.Exists(known => known.Fault.StackTrace == crash.StackTrace))
                    {
                        crashes.Add((seed, crash));
                        output.WriteLine($"Seed {seed}, whose files are in {Keep(seed)}: {crash}");
                    }

                    break;
            }
        }

        var counts = outcomes.CountBy(outcome => outcome).OrderByDescending(count => count.Value);
        output.WriteLine($"{parser}, {outcomes.Count} cases: {string.Join(", ", counts.Select(count => $"{count.Value} {count.Key}"))}");
        Assert.Empty(crashes.Select(crash => crash.Seed));

        // Otherwise the mutations are too mild or too coarse to test much.
        Assert.InRange(outcomes.Count(outcome => outcome == "result"), 0.05 * outcomes.Count, 0.95 * outcomes.Count);
    }

    [Theory]
    [MemberData(nameof(Parsers))]
    public void The_inputs_are_valid_before_they_are_changed(Parser parser)
    {
        var inputs = new MutatedInputs(new(seed: null), _folder);
        Assert.All(Enumerable.Range(0, 60), _ => inputs.Read(parser));
    }

    public void Dispose() => _folder.Dispose();

    private string Keep(int seed)
    {
        var kept = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "mutations", $"{seed}")).FullName;
        Array.ForEach(Directory.GetFiles(_folder.Root), file => File.Copy(file, Path.Combine(kept, Path.GetFileName(file)), true));
        return kept;
    }
}
