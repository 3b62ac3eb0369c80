namespace VgpencrCluster.Cluster.Tests.Kubernetes;

/// <summary>Marks a static method that takes a <see cref="Tenant"/>, for <see cref="ControlPlaneTests"/> to run.</summary>
/// <param name="rows">The events that it checks, as the guide's table "How the Jobs end" words them.</param>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class ScenarioAttribute(params string[] rows) : Attribute
{
    public IReadOnlyList<string> Rows => rows;
}
