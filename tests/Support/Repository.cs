namespace VgpencrCluster.Testing;

/// <summary>Finds the files that tests read.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A file of the R reference cases. NHANES is not shipped, so a test that asks for it may skip.</summary>
    public static string Reference(string name) =>
        name.StartsWith("nhanes", StringComparison.Ordinal) ? External("reference/" + name) : File("tests/Reference/" + name);

    /// <summary>A file in the folder "shared" beside the checkout. Skips the test where that folder is absent.</summary>
    public static string External(string relativePath)
    {
        var folder = Path.GetFullPath(File("../shared"));
        Skip.IfNot(Directory.Exists(folder), "The NHANES data is not shipped, and ../shared is absent.");
        return Path.Combine(folder, relativePath);
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "VgpencrCluster.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
