using System.Diagnostics;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using VgpencrCluster.Core.Analyses.Work;
using VgpencrCluster.Core.Foundation.Kernels;
using VgpencrCluster.Core.Foundation.Storage;
using VgpencrCluster.Shared.Logging;
using VgpencrCluster.Tabular.Buckets;
using VgpencrCluster.Tabular.Reading;

namespace VgpencrCluster.Shared.Jobs;

/// <summary>Runs the units of a <see cref="RowsReportJob"/> and of a <see cref="SharedRowsJob"/>, on the process's own rows.</summary>
internal sealed class SharedRowsRunner : IUnitRunner
{
    private readonly RowKeeper _keeper;
    private readonly CorePool _team;
    private AnalysisRunner? _analysis;

    private SharedRowsRunner(RowKeeper keeper, CorePool team) => (_keeper, _team) = (keeper, team);

    /// <summary>Makes the rows before any slot asks for a unit, so that all workers read at once and a late one holds up none.</summary>
    public static Func<IUnitRunner> Load(RowRecipe recipe, int slots, DataRoot root, CancellationToken closing)
    {
        var cores = Math.Min(slots, Environment.ProcessorCount);
        var (keeper, team) = (new RowKeeper(recipe, cores, root, closing), new CorePool(cores));
        closing.Register(() => Task.Run(keeper.Close, CancellationToken.None));
        keeper.Prepare();
        return () => new SharedRowsRunner(keeper, team);
    }

    public UnitOutput Run(byte[] order, CancellationToken cancellation)
    {
        var (work, rows, start) = (Contracts.Read<SharedRowsOrder>(order), _keeper.Rows(), Stopwatch.GetTimestamp());
        if (work.Hash is not null && work.Hash != rows.Report.Summary?.Hash)
        {
            throw new UnitDeclinedException(
                "It makes other rows of the parts than the worker that read them first, as another operating system may. Give all "
                + "workers the same system. If the first one is gone for good, give --overwrite.");
        }

        if (work.Work is { } fit)
        {
            return (_analysis ??= new([new Fitter(rows.Setup!.Dataset, _team)])).Run(fit, cancellation);
        }

        var result = work switch
        {
            { Slice: var (offset, length) } => rows.ReadAppendix(offset, length),
            { Prediction: var (models, isInBlocks) } when rows.Setup!.HeldOutRows!.Predict(models, isInBlocks) is var heldOut =>
                Contracts.Write(new HeldOutLinks(HeldOutLinks.HashOf(order), Bytes(heldOut.Folds), Bytes(heldOut.Links))),
            _ => Contracts.Write(rows.Report),
        };
        return new UnitOutput(result, new PhaseSeconds(0, 0, 0, Stopwatch.GetElapsedTime(start).TotalSeconds));
    }

    private static byte[] Bytes<T>(T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    /// <summary>Holds the rows for all slots. A failure to make them is told to one unit, and the next tries again.</summary>
    private sealed class RowKeeper(RowRecipe recipe, int cores, DataRoot root, CancellationToken closing)
    {
        /// <summary>The units in hand share a failure of the store, since each would otherwise wait as long again.</summary>
        private static readonly TimeSpan SharedFor = TimeSpan.FromSeconds(3);

        private readonly Lock _gate = new();
        private OwnRows? _rows;
        private Exception? _untold;
        private (StoreException Fault, long Time)? _lastOfStore;

        public void Prepare()
        {
            try
            {
                Rows();
            }
            catch (Exception fault)
            {
                // Only a unit's answer can tell the coordinator.
                _untold = fault;
            }
        }

        public OwnRows Rows()
        {
            using var held = _gate.EnterScope();
            closing.ThrowIfCancellationRequested();
            if (Interlocked.Exchange(ref _untold, null) is { } fault)
            {
                ExceptionDispatchInfo.Throw(fault);
            }

            if (_rows is null)
            {
                _rows = ReadUnlessJustFailed();
                Garbage.Release();
            }

            return _rows;
        }

        public void Close()
        {
            using var held = _gate.EnterScope();
            _rows?.Dispose();
        }

        private OwnRows ReadUnlessJustFailed()
        {
            if (_lastOfStore is var (recent, time) && Stopwatch.GetElapsedTime(time) < SharedFor)
            {
                throw recent;
            }

            try
            {
                return PinnedParts.Read(recipe.Parts, root, Read, closing);
            }
            catch (StoreException fault)
            {
                _lastOfStore = (fault, Stopwatch.GetTimestamp());
                throw;
            }
        }

        private OwnRows Read()
        {
            Logs.Coded("reading-parts").Information("Reading the {Parts:N0} part(s) of {Source:l}.", recipe.Parts.Length, recipe.Source);
            return new OwnRows(recipe, cores, closing);
        }
    }
}
