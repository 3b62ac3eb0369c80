namespace VgpencrCluster.Architecture.Tests.Samples.Outer;

internal sealed record Middle(Inner.Last Next);
