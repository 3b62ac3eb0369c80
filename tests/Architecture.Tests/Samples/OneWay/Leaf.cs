namespace VgpencrCluster.Architecture.Tests.Samples.OneWay;

internal sealed class Leaf;
