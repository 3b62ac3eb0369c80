using System.Text;
using VgpencrCluster.Core;

namespace VgpencrCluster.Coordinator.Output;

/// <summary>A result file with a name that users also give to their own files. Those must never be replaced or cleared.</summary>
/// <param name="Name">In the result folder.</param>
/// <param name="Header">How it starts if it is ours.</param>
internal sealed record GuardedFile(string Name, string Header)
{
    public bool IsForeignIn(string folder)
    {
        try
        {
            using var file = File.OpenRead(Path.Combine(folder, Name));
            var start = new byte[Header.Length];
            return Encoding.ASCII.GetString(start, 0, file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)) != Header;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return Path.Exists(Path.Combine(folder, Name));
        }
    }

    public void RefuseForeignIn(string folder, Sentence writer)
    {
        if (IsForeignIn(folder))
        {
            throw new InputException($"{writer} would replace a {Name} in {folder} that vgpencr did not write. Move it.");
        }
    }
}
