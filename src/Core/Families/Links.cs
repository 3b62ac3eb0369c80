using VgpencrCluster.Core.Kernels;

namespace VgpencrCluster.Core.Families;

internal static class Links
{
    /// <summary>The family's word on the command line and in files.</summary>
    public static string Word(this ResponseFamily family) => family.ToString().ToLowerInvariant();

    /// <summary>From a linear predictor to a mean, a probability or a relative risk.</summary>
    public static double InverseLink(this ResponseFamily family, double link) => family switch
    {
        ResponseFamily.Gaussian => link,
        ResponseFamily.Binomial => 1 / (1 + Elementary.Exp(-link)),
        _ => Elementary.Exp(link),
    };
}
