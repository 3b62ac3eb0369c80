using System.Runtime.InteropServices;

namespace VgpencrCluster.Worker;

/// <summary>Replaces this process by a fresh one with the same id, so that whoever started it notices nothing.</summary>
internal static class Restart
{
    private const string Flag = "--slots";

    /// <summary>It returns only where that cannot be done, as on Windows.</summary>
    public static void With(int slots)
    {
        if (OperatingSystem.IsWindows() || Environment.ProcessPath is not { } program)
        {
            return;
        }

        // The first word is the assembly, which only the host `dotnet` needs to be told.
        var words = Environment.GetCommandLineArgs();
        var kept = words.Where((word, place) => place == 0
            ? Path.GetFileName(program) == "dotnet"
            : word.Split('=', ':')[0] != Flag && words[place - 1] != Flag);
        string?[] command = [program, .. kept, Flag, $"{slots}", null];
        var pointers = Array.ConvertAll(command, Marshal.StringToCoTaskMemUTF8);
        _ = Execute(pointers[0], pointers);
    }

    [DllImport("libc", EntryPoint = "execv")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Execute(nint path, nint[] arguments);
}
