/// <summary>
/// Runs out of memory on a thread of its own whenever a file appears, in a program whose DOTNET_STARTUP_HOOKS names this assembly.
/// The runtime looks for this name outside any namespace.
/// </summary>
internal static class StartupHook
{
    public const string TriggerVariable = "RUN_OUT_OF_MEMORY_AT";

    /// <summary>With this in the file, memory runs out in a static constructor.</summary>
    public const string InInitialiser = "initialiser";

    public static void Initialize() => new Thread(Watch) { IsBackground = true }.Start();

    private static void Watch()
    {
        var trigger = Environment.GetEnvironmentVariable(TriggerVariable);
        while (true)
        {
            Thread.Sleep(20);
            if (File.Exists(trigger))
            {
                var isInInitialiser = File.ReadAllText(trigger) == InInitialiser;
                File.Delete(trigger);
                new Thread(() => GC.KeepAlive(isInInitialiser ? TooLarge.Bytes : AllMemory())).Start();
            }
        }
    }

    private static byte[] AllMemory() => new byte[GC.GetGCMemoryInfo().TotalAvailableMemoryBytes];

    private static class TooLarge
    {
        static TooLarge() => Bytes = AllMemory();

        public static byte[] Bytes { get; }
    }
}
