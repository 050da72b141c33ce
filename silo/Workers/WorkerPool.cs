using System.Diagnostics;
using Portfolio.Core;
using Portfolio.Core.Rebalancing;
using Portfolio.Grains.Scenarios;

namespace Portfolio.Silo.Workers;

/// <summary>Runs as many slices at once as there are workers, and shares those among studies by solving time.</summary>
/// <remarks>One period can take minutes, so a slice may be paused inside it. It keeps its thread, and another takes the worker.</remarks>
internal sealed class WorkerPool(int count) : IWorkers, IDisposable
{
    /// <summary>Each thread has a solver's memory.</summary>
    private const int MostThreadsAWorker = 4;

    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(5);

    private readonly Lock _gate = new();
    private readonly FairShare<Slice> _share = new(TimeProvider.System);
    private readonly Stack<Solver> _idle = [];
    private int _running;
    private int _threads;
    private bool _isDisposed;

    public (int Busy, int All) Load => (Volatile.Read(ref _running), count);

    public Task<T> Run<T>(Func<Rebalancer, T> work, Claimant claimant, CancellationToken cancellation)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        lock (_gate)
        {
            ObjectDisposedException.ThrowIf(_isDisposed, this);
            _share.Enqueue(claimant, new Slice(claimant.StudyId, Solve));
            StartWhatIsDue();
        }

        return result.Task;

        void Solve(Rebalancer rebalancer)
        {
            try
            {
                result.SetResult(WorkerTurn.Until(() => work(rebalancer), cancellation));
            }
            catch (Exception failure)
            {
                result.SetException(failure);
            }
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _isDisposed = true;
            while (_idle.TryPop(out var solver))
            {
                solver.Go(null);
            }
        }
    }

    private void StartWhatIsDue()
    {
        while (_running < count && !_isDisposed && _share.TakeNext() is { } slice)
        {
            _running++;
            slice.Solver ??= _idle.TryPop(out var idle) ? idle : NewSolver();
            slice.Solver.Go(slice);
        }
    }

    private Solver NewSolver()
    {
        var solver = new Solver();
        // In the background, so that a period of minutes cannot keep a stopped process alive.
        new Thread(() => Work(solver)) { IsBackground = true, Name = $"worker {_threads++}" }.UnsafeStart();
        return solver;
    }

    private void Work(Solver solver)
    {
        var rebalancer = new Rebalancer();
        WorkerTurn.SetForThisThread(() => GiveWayIfDue(solver));
        while (solver.AwaitTurn() is { } slice)
        {
            slice.Solve(rebalancer);
            lock (_gate)
            {
                _running--;
                _share.Finish(slice.StudyId);
                if (_isDisposed)
                {
                    return;
                }

                _idle.Push(solver);
                StartWhatIsDue();
            }
        }
    }

    private TimeSpan GiveWayIfDue(Solver solver)
    {
        if (Stopwatch.GetElapsedTime(solver.LastLook) < LookInterval)
        {
            return TimeSpan.Zero;
        }

        var (slice, now) = (solver.Slice!, solver.LastLook = Stopwatch.GetTimestamp());
        lock (_gate)
        {
            var hasThread = _idle.Count > 0 || _threads < MostThreadsAWorker * count;
            if (_isDisposed || _share.DueBefore(slice.StudyId) is not { } due || (due.Solver is null && !hasThread))
            {
                return TimeSpan.Zero;
            }

            _running--;
            _share.PutBack(slice.StudyId, slice);
            StartWhatIsDue();
        }

        solver.AwaitTurn();
        return Stopwatch.GetElapsedTime(now);
    }

    private sealed record Slice(string StudyId, Action<Rebalancer> Solve)
    {
        /// <summary>Null until it has started.</summary>
        public Solver? Solver { get; set; }
    }

    /// <summary>A thread that is told when to go on, and with what.</summary>
    private sealed class Solver
    {
        private readonly object _signal = new();
        private bool _mayGo;

        public Slice? Slice { get; private set; }

        public long LastLook { get; set; }

        /// <summary>Null ends the thread.</summary>
        public void Go(Slice? slice)
        {
            lock (_signal)
            {
                (Slice, _mayGo) = (slice, true);
                Monitor.Pulse(_signal);
            }
        }

        public Slice? AwaitTurn()
        {
            lock (_signal)
            {
                while (!_mayGo)
                {
                    Monitor.Wait(_signal);
                }

                (_mayGo, LastLook) = (false, Stopwatch.GetTimestamp());
                return Slice;
            }
        }
    }
}
