using System.Text;
using VgpencrCluster.Coordinator.Journal;
using VgpencrCluster.Core;
using VgpencrCluster.Shared.CommandLine;
using VgpencrCluster.Tabular.Buckets;

namespace VgpencrCluster.Coordinator.Output;

/// <summary>The folder of --out, locked for one run. It keeps one job's results from replacing another's.</summary>
internal sealed class ResultFolder : IDisposable
{
    /// <summary>Linux's EWOULDBLOCK. The holder of the lock may have deleted its file since.</summary>
    private const int WouldBlock = 11;

    private readonly FileStream _lock;
    private readonly IReadOnlyList<string> _resultNames;
    private readonly Advice _advice;
    private readonly FolderClaim? _claim;
    private readonly bool _isNew;
    private readonly List<string> _written = [];
    private bool _mustClear;
    private bool _isReadInParts;

    private ResultFolder(string path, bool overwrite, IReadOnlyList<string> resultNames, Advice advice, FolderClaim? claim)
    {
        (Path, _mustClear, _resultNames, _advice, _claim) = (path, overwrite, resultNames, advice, claim);
        _isNew = !Directory.Exists(path);
        _lock = Lock();
    }

    public string Path { get; }

    public ResultCopy? Copy { get; set; }

    /// <summary>The job that has units in the folder's journal, unless they are to be replaced.</summary>
    public JobIdentity? BegunJob
    {
        get
        {
            using var journal = _mustClear || !File.Exists(PathOf(JournalFile.Name)) ? null : JournalNamed(JournalFile.Name);
            return journal?.ReadIdentity() is { } job && journal.HasUnits ? job : null;
        }
    }

    private string? FirstResult => _resultNames.FirstOrDefault(name => File.Exists(PathOf(name)));

    /// <summary>
    /// With <paramref name="overwrite"/>, old results go only when the new job starts: bad input costs nothing.
    /// Files other than the journal and <paramref name="resultNames"/> are never touched.
    /// </summary>
    public static ResultFolder Open(
        string path, bool overwrite, IReadOnlyList<string> resultNames, Advice advice, FolderClaim? claim = null)
    {
        var folder = new ResultFolder(path, overwrite, resultNames, advice, claim);
        if (!overwrite && !File.Exists(folder.PathOf(JournalFile.Name)) && folder.FirstResult is { } name)
        {
            folder.Dispose();
            throw folder.HoldsAnotherJob($"it has {name} but no {JournalFile.Name}");
        }

        return folder;
    }

    /// <summary>The file appears whole or not at all.</summary>
    public void Write(string name, Action<Stream> write)
    {
        if (!_resultNames.Contains(name))
        {
            throw new ArgumentException($"{name} is not declared as a result, so --overwrite would leave it behind.", nameof(name));
        }

        _claim?.ExitIfLost();
        ClearIfAsked();
        var partial = PathOf($".{name}.part");
        try
        {
            using (var stream = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.None, 1 << 16))
            {
                write(stream);
            }

            // Opened anew, because the writer may have closed its stream.
            using (var written = File.OpenHandle(partial, FileMode.Open, FileAccess.Write))
            {
                RandomAccess.FlushToDisk(written);
            }

            _claim?.ExitIfLost();
            File.Move(partial, PathOf(name), overwrite: true);
            _written.Add(name);
        }
        catch (IOException fault)
        {
            // ENOSPC, and Windows' ERROR_DISK_FULL.
            throw _advice.CannotWrite(PathOf(name), isDiskFull: (fault.HResult & 0xFFFF) is 28 or 112, fault);
        }
        finally
        {
            File.Delete(partial);
        }
    }

    public void WriteText(string name, string text) => Write(name, stream => stream.Write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Copies the files that this run has written, and so nothing else that the folder holds.</summary>
    public void CopyResults()
    {
        try
        {
            Copy?.Publish([.. _written.Distinct().Order(StringComparer.Ordinal).Select(PathOf)], () => _claim?.ExitIfLost());
        }
        catch (StoreException fault)
        {
            throw new RunStoppedException($"The results are whole in {Path}, but have not been copied. {fault.Message}");
        }
    }

    /// <summary>Opens this job's journal, or starts it.</summary>
    public JournalFile OpenJournal(JobIdentity job)
    {
        Copy?.Admit(job);
        ClearIfAsked();
        var journal = JournalNamed(JournalFile.Name);
        try
        {
            var stored = journal.ReadIdentity();
            if ((stored is null ? $"its {JournalFile.Name} is empty" : job.DifferenceFrom(stored)) is { } difference)
            {
                // A run that got nowhere leaves nothing to protect.
                if (FirstResult is not null || (stored is not null && journal.HasUnits))
                {
                    throw HoldsAnotherJob(difference);
                }

                journal.Begin(job);
            }

            return journal;
        }
        catch
        {
            journal.Dispose();
            throw;
        }
    }

    /// <summary>Opens the journal of this reading. Another's is replaced, since it holds no results.</summary>
    public JournalFile OpenReadingJournal(JobIdentity job)
    {
        _isReadInParts = true;
        if (!HasReadingOf(job))
        {
            DeleteJournal(JournalFile.ReadingName);
            using var begun = ReopenReadingJournal();
            begun.Begin(job);
        }

        return ReopenReadingJournal();
    }

    public JournalFile ReopenReadingJournal() => JournalNamed(JournalFile.ReadingName);

    /// <summary>Whether the folder has the journal of this reading, and is to keep it.</summary>
    public bool HasReadingOf(JobIdentity job)
    {
        using var journal = _mustClear || !File.Exists(PathOf(JournalFile.ReadingName)) ? null : ReopenReadingJournal();
        return journal?.ReadIdentity() is { } stored && job.DifferenceFrom(stored) is null;
    }

    /// <summary>After a refusal of the data, nothing in it is of use.</summary>
    public void ForgetReading() => DeleteJournal(JournalFile.ReadingName);

    public void Dispose()
    {
        _claim?.Dispose();
        _lock.Dispose();
        if (_isNew && Directory.Exists(Path) && !Directory.EnumerateFileSystemEntries(Path).Any())
        {
            Directory.Delete(Path);
        }
    }

    private FileStream Lock()
    {
        try
        {
            Directory.CreateDirectory(Path);
            return (_claim is null ? TryLock() : _claim.TakeOver(TryLock))
                ?? throw new InputException($"{Flag.Out} {Path} is in use by another run. Wait for it, or choose another folder.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{Flag.Out} {Path} cannot be used as a folder for results: {fault.Message}", fault);
        }
    }

    /// <summary>The operating system releases the lock however the process ends, so a stale file does no harm.</summary>
    private FileStream? TryLock()
    {
        try
        {
            return new FileStream(
                PathOf(".lock"), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException fault) when (File.Exists(PathOf(".lock")) || (fault.HResult & 0xFFFF) is WouldBlock)
        {
            return null;
        }
    }

    private JournalFile JournalNamed(string name) => new(PathOf(name), _advice) { BeforeUse = _claim is null ? null : _claim.ExitIfLost };

    private void ClearIfAsked()
    {
        if (_mustClear)
        {
            _mustClear = false;

            // The journal goes last, so that a kill in between leaves no results without it.
            _resultNames.ToList().ForEach(name => File.Delete(PathOf(name)));
            DeleteJournal(JournalFile.Name);
            if (!_isReadInParts)
            {
                ForgetReading();
            }
        }
    }

    private void DeleteJournal(string name) => Array.ForEach([name, name + "-journal"], file => File.Delete(PathOf(file)));

    private InputException HoldsAnotherJob(Sentence difference) =>
        new($"{Flag.Out} {Path} holds another job's results: {difference}. "
            + $"{_advice.Afresh ?? (Sentence)$"Choose another folder, or give {Flag.Overwrite} to replace them."}");

    private string PathOf(string name) => System.IO.Path.Combine(Path, name);
}
