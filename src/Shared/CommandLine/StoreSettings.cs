using VgpencrCluster.Core;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Shared.CommandLine;

/// <summary>Sets how any command waits for an object store. Like the store's endpoint, that is a matter of the environment.</summary>
internal static class StoreSettings
{
    private const string Timeout = Setting.VariablePrefix + "STORE_TIMEOUT";

    public static void Apply()
    {
        Patience.Notify = Notify;
        if (Environment.GetEnvironmentVariable(Timeout) is { Length: > 0 } text)
        {
            try
            {
                Patience.Limit = TimeSpan.FromSeconds(Setting.ParseCount(text, least: 1, int.MaxValue));
            }
            catch (FormatException expected)
            {
                throw new InputException($"{Timeout} must be {expected.Message}, not '{text}'.", expected);
            }
        }
    }

    private static void Notify(string notice)
    {
        if (Logs.IsConfigured)
        {
            Logs.Coded("store-retried").Warning("{Notice:l}", notice);
        }
        else
        {
            Console.Error.WriteLine($"warning: {notice}");
        }
    }
}
