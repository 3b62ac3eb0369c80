using System.Reflection;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>
/// Runs several scenarios at a time on one control plane, since they mostly wait and xunit would take them one by one.
/// It is also the tests' orderer, which is how it learns which of them a filter has left.
/// </summary>
public sealed class Scenarios : ITestCaseOrderer, IDisposable
{
    private const int MostAtOnce = 4;

    private static HashSet<object> _chosen = [];

    private readonly Dictionary<string, Task> _runs = [];
    private ControlPlane _plane;

    /// <summary>Those that wait longest come first.</summary>
    internal static List<MethodInfo> All { get; } =
    [
        .. new[] { typeof(LostNodeScenarios), typeof(DisruptionScenarios), typeof(FailureScenarios), typeof(CalmScenarios) }
            .SelectMany(type => type.GetMethods()).Where(method => method.IsDefined(typeof(ScenarioAttribute))),
    ];

    public IEnumerable<TTestCase> OrderTestCases<TTestCase>(IEnumerable<TTestCase> testCases)
        where TTestCase : ITestCase
    {
        _chosen = [.. testCases.SelectMany(test => test.TestMethodArguments ?? [])];
        return testCases;
    }

    public void Dispose() => Task.Run(async () =>
    {
        await Task.WhenAll(_runs.Values).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (_plane is not null)
        {
            await _plane.DisposeAsync();
        }
    }).GetAwaiter().GetResult();

    internal Task OutcomeOf(string scenario)
    {
        ControlPlane.Require();
        if (_plane is null)
        {
            _plane = new ControlPlane();
            var (started, turns) = (Task.Run(_plane.StartAsync), new SemaphoreSlim(MostAtOnce));

            // A runner that does not list a theory's cases beforehand runs them all.
            foreach (var method in All.Where(method => _chosen.Contains(method.Name) || !_chosen.Contains(scenario)))
            {
                var turn = Task.WhenAll(started, turns.WaitAsync());
                _runs[method.Name] = Task.Run(() => RunAsync(method, turn, turns));
            }
        }

        return _runs[scenario];
    }

    private async Task RunAsync(MethodInfo scenario, Task turn, SemaphoreSlim turns)
    {
        try
        {
            await turn;
            await using var tenant = new Tenant(_plane, $"test-{All.IndexOf(scenario)}");
            try
            {
                await tenant.OpenAsync();
                await scenario.CreateDelegate<Func<Tenant, Task>>()(tenant);
                tenant.Chores.ThrowIfFailed();
            }
            catch (Exception fault) when (fault is not Xunit.SkipException)
            {
                throw new XunitException($"{fault.Message}\n{tenant.Story}", fault);
            }
        }
        finally
        {
            turns.Release();
        }
    }
}
