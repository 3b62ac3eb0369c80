using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Shared.Nodes;

namespace VgpencrCluster.Coordinator.Commands;

/// <summary><c>vgpencr certs</c>: makes the folder that --tls names.</summary>
internal static class CertsCommand
{
    private static readonly Setting<string?> Out = Setting.LocalPath("out", "DIR", "The folder for ca.crt, tls.crt and tls.key.");

    public static ToolCommand Create() =>
        new("certs", "Make an authority and a certificate for mutual TLS between the coordinator and its workers.", [Out], Run)
        {
            Examples = ["vgpencr certs --out certs"],
        };

    private static void Run(Settings settings)
    {
        var folder = settings.Require(Out);
        var (files, until) = NewCertificates.Make();
        if (files.Select(file => Path.Combine(folder, file.Name)).Prepend(folder).FirstOrDefault(File.Exists) is { } existing)
        {
            throw new InputException($"--out: {existing} exists already. Remove it, or choose another folder.");
        }

        Directory.CreateDirectory(folder);
        foreach (var (name, pem) in files)
        {
            Save(Path.Combine(folder, name), pem, isSecret: name == TlsIdentity.KeyFile);
        }

        Console.WriteLine($"Wrote ca.crt, tls.crt and tls.key, valid until {until:yyyy-MM-dd}.");
        Console.WriteLine(
            $"Copy {folder} to each machine and give it to --tls. Keep it private: its holder can join and read the data.");
    }

    private static void Save(string path, string pem, bool isSecret)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (isSecret && !OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        using var writer = new StreamWriter(path, options);
        writer.Write(pem + "\n");
    }
}
