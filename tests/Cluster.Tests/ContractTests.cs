using System.Reflection;
using System.Runtime.Serialization;
using System.Text.Json;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Estimation.Methods;
using VgpencrCluster.Core.Estimation.Posterior;
using VgpencrCluster.Shared.Jobs;
using VgpencrCluster.Tabular.Studies;

namespace VgpencrCluster.Cluster.Tests;

public sealed class ContractTests
{
    private static readonly Solution Model = new(0.5, 2, -1, (double[])[0, 0.25, 0]);

    private static readonly PosteriorResult Posterior =
        new(new(9, 0.1), 3) { Problem = new(new CredibleRegion([1, 2], 3, 4), [0, 6]), Elbo = [-9, -8], Tau = 0.01 };

    private static readonly PathResult Path = new(7, [3, 2], [[], [1, 0]], 1e-9, [Model]);

    [Fact]
    public void Every_combination_of_a_results_parts_reads_back() => Assert.All(Enumerable.Range(0, 32), parts =>
    {
        var result = new WorkResult
        {
            Posterior = (parts & 1) > 0 ? Posterior : null,
            Path = (parts & 2) > 0 ? Path : null,
            Model = (parts & 4) > 0 ? Model : null,
            ReachedLimit = (parts & 8) > 0,
            EffectiveSampleSize = (parts & 16) > 0 ? 12.5 : null,
        };

        Assert.Equal(JsonSerializer.Serialize(result), JsonSerializer.Serialize(Contracts.Read<WorkResult>(Contracts.Write(result))));
    });

    [Fact]
    public void A_result_from_before_a_member_was_added_reads_without_it()
    {
        // [nil, nil, nil, true]: the keys 0 to 3.
        Assert.Equal(new WorkResult { ReachedLimit = true }, Contracts.Read<WorkResult>([0x94, 0xC0, 0xC0, 0xC0, 0xC3]));
    }

    [Fact]
    public void An_order_keeps_every_option()
    {
        var options = new FitOptions
        {
            Method = Method.Named("vpencr"),
            Standardize = false,
            Cavi = new() { Tau = new(Core.Estimation.Priors.TauRule.Elbo, 3), Tolerance = 0.5, MaxCycles = 7, RunsAllCycles = true },
            UHat = UHat.Mean,
            PathTolerance = 1e-3,
            Sweeps = 40,
            Seed = -5,
        };
        var order = new WorkOrder(UnitKind.Model, new(1, 2, 3, 4, 5, 6), options, null, [2, 1], 0.9) { GridSize = 8 };

        var read = Contracts.Read<WorkOrder>(Contracts.Write(order));

        Assert.Equal(order.Lambdas, read.Lambdas);
        Assert.Equal(order, read with { Lambdas = order.Lambdas });
    }

    [Fact]
    public void Every_member_that_a_journal_should_keep_has_a_key()
    {
        static IEnumerable<PropertyInfo> Stored(Type type) => type.HasElementType ? Stored(type.GetElementType())
            : type.Assembly != typeof(WorkResult).Assembly ? []
            : type.GetProperties().Where(member => member.CanWrite)
                .SelectMany(member => member.PropertyType.GetElementType() == type ? [member] : Stored(member.PropertyType).Append(member));

        var members = Stored(typeof(WorkResult)).Concat(Stored(typeof(Score))).ToList();

        Assert.Contains(members, member => member.Name == nameof(CredibleRegion.NoisePrecision));
        Assert.All(members, member => Assert.True(
            member.GetCustomAttribute<DataMemberAttribute>()?.Order >= 0 && member.DeclaringType.IsDefined(typeof(DataContractAttribute))));
    }
}
