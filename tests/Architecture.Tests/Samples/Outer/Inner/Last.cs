namespace VgpencrCluster.Architecture.Tests.Samples.Outer.Inner;

internal sealed record Last(Root Next);
