namespace Portfolio.Tests.Grains.Simulation;

/// <summary>Runs every task and timer on one thread, in simulated time, so that one seed gives one order of events.</summary>
internal sealed class Timeline : TimeProvider
{
    private static readonly TimeSpan Longest = TimeSpan.FromHours(1);

    private readonly Queue<Action> _ready = new();
    private readonly PriorityQueue<Action, (long Due, long Order)> _timers = new();
    private readonly int _thread = Environment.CurrentManagedThreadId;
    private long _now = 1;
    private long _order;
    private bool _wasLeft;

    public Timeline() => Outside = new Process(this);

    /// <summary>For clients and the store, which no crash stops.</summary>
    public Process Outside { get; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => _now;

    public override DateTimeOffset GetUtcNow() => DateTimeOffset.UnixEpoch.AddTicks(_now);

    public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
    {
        var timer = new OneShot(this, () => callback(state));
        timer.Change(dueTime, period);
        return timer;
    }

    public Task Wait(double milliseconds) => Task.Delay(TimeSpan.FromMilliseconds(1 + milliseconds), this);

    public void Spend(double milliseconds) => _now += TimeSpan.FromMilliseconds(milliseconds).Ticks;

    public void Run(Func<Task> story)
    {
        var context = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(null);
        try
        {
            var (running, end) = (Outside.Start(story), _now + Longest.Ticks);
            while (!running.IsCompleted)
            {
                Assert.False(_wasLeft, "Some work ran on another thread.");
                Assert.True(_now < end && _ready.Count + _timers.Count > 0, "It never ended.");
                Next()();
            }

            running.GetAwaiter().GetResult();
        }
        finally
        {
            SynchronizationContext.SetSynchronizationContext(context);
        }
    }

    private Action Next()
    {
        if (_ready.TryDequeue(out var action))
        {
            return action;
        }

        _timers.TryDequeue(out action, out var time);
        _now = Math.Max(_now, time.Due);
        return action!;
    }

    /// <summary>The tasks of one process. None runs once it is dead.</summary>
    internal sealed class Process(Timeline timeline) : TaskScheduler
    {
        public bool IsDead { get; set; }

        public Task Start(Func<Task> work) => new TaskFactory(this).StartNew(work).Unwrap();

        public Task<T> Start<T>(Func<Task<T>> work) => new TaskFactory(this).StartNew(work).Unwrap();

        protected override IEnumerable<Task> GetScheduledTasks() => [];

        protected override void QueueTask(Task task)
        {
            timeline._wasLeft |= Environment.CurrentManagedThreadId != timeline._thread;
            timeline._ready.Enqueue(() => _ = !IsDead && TryExecuteTask(task));
        }

        protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) => false;
    }

    private sealed class OneShot(Timeline timeline, Action fire) : ITimer
    {
        private long _current;

        public bool Change(TimeSpan dueTime, TimeSpan period)
        {
            var order = _current = ++timeline._order;
            if (dueTime != Timeout.InfiniteTimeSpan)
            {
                timeline._timers.Enqueue(() => (order == _current ? fire : null)?.Invoke(), (timeline._now + dueTime.Ticks, order));
            }

            return true;
        }

        public void Dispose() => _current = 0;

        public ValueTask DisposeAsync()
        {
            Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
