using System.Runtime.InteropServices;
using System.Text;

namespace VgpencrCluster.Tabular.Tables;

/// <summary>What all the names of one file have in common.</summary>
internal static class FileIdentity
{
    // From statx(2), whose structure is the same on every processor.
    private const int CurrentFolder = -100, WantsInode = 0x100, StatusBytes = 256, InodeAt = 32, DeviceAt = 136;

    /// <summary>.NET does not tell a file's inode, so outside Linux only symbolic links are seen through, and not hard ones.</summary>
    public static string Of(string path) => (OperatingSystem.IsLinux() ? Inode(path) : null) ?? RealPath.Of(path) ?? path;

    private static string? Inode(string path)
    {
        var status = new byte[StatusBytes];
        try
        {
            return Statx(CurrentFolder, Encoding.UTF8.GetBytes(path + '\0'), 0, WantsInode, status) == 0
                && (BitConverter.ToInt32(status) & WantsInode) != 0
                    ? $"{BitConverter.ToUInt64(status, DeviceAt)} {BitConverter.ToUInt64(status, InodeAt)}"
                    : null;
        }
        catch (Exception fault) when (fault is EntryPointNotFoundException or DllNotFoundException)
        {
            return null;
        }
    }

    [DllImport("libc", EntryPoint = "statx")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static extern int Statx(int folder, byte[] path, int flags, int mask, [Out] byte[] status);
}
