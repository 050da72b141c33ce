using Portfolio.Core.Studies;
using Portfolio.Grains.Scenarios;

namespace Portfolio.Silo.Workers;

/// <summary>The next work is that of the study which has had the least solving time for its weight. For one thread at a time.</summary>
/// <typeparam name="T">A piece of work.</typeparam>
internal sealed class FairShare<T>(TimeProvider clock)
    where T : class
{
    /// <summary>In seconds at normal priority. Running work gives way only to a study that is this far behind.</summary>
    private const double Quantum = 0.02;

    /// <summary>The most that a study can save up while it asks for less than its share.</summary>
    private const double MostSaved = 0.25;

    private static readonly TimeSpan Memory = TimeSpan.FromSeconds(10);

    private readonly Dictionary<string, Account> _accounts = [];
    private long _settled = clock.GetTimestamp();

    public void Enqueue(Claimant claimant, T work)
    {
        Settle();
        if (!_accounts.TryGetValue(claimant.StudyId, out var account))
        {
            _accounts[claimant.StudyId] = account = new Account { Used = Level() };
        }

        account.Weight = claimant.Priority.Weight();
        account.Waiting.AddLast(work);
    }

    /// <summary>Its study is charged from now on. Null when nothing is waiting.</summary>
    public T? TakeNext()
    {
        Settle();
        if (Neediest() is not { Waiting.First.Value: var work } account)
        {
            return null;
        }

        account.Waiting.RemoveFirst();
        account.Running++;
        return work;
    }

    public void Finish(string studyId)
    {
        Settle();
        _accounts[studyId].Running--;
    }

    /// <summary>The work that a study's running work should give way to, if any.</summary>
    public T? DueBefore(string studyId)
    {
        Settle();
        return Neediest() is { } other && other.Used + Quantum < _accounts[studyId].Used ? other.Waiting.First!.Value : null;
    }

    /// <summary>Work that has given way is its study's next.</summary>
    public void PutBack(string studyId, T work)
    {
        Finish(studyId);
        _accounts[studyId].Waiting.AddFirst(work);
    }

    private Account? Neediest() => _accounts.Values.Where(account => account.Waiting.Count > 0).MinBy(account => account.Used);

    // With nothing waiting, nobody has had time at another's cost.
    private double Level() => Neediest()?.Used ?? _accounts.Values.Select(account => account.Used).DefaultIfEmpty().Max();

    private void Settle()
    {
        var now = clock.GetTimestamp();
        var seconds = clock.GetElapsedTime(_settled, now).TotalSeconds;
        _settled = now;
        foreach (var (studyId, account) in _accounts)
        {
            account.Used += account.Running * seconds / account.Weight;
            if (account.Running + account.Waiting.Count > 0)
            {
                account.LastActive = now;
            }
            else if (clock.GetElapsedTime(account.LastActive, now) > Memory)
            {
                _accounts.Remove(studyId);
            }
        }

        var least = Level() - MostSaved;
        foreach (var account in _accounts.Values)
        {
            account.Used = Math.Max(account.Used, least);
        }
    }

    private sealed class Account
    {
        public LinkedList<T> Waiting { get; } = [];

        public int Running { get; set; }

        public double Weight { get; set; }

        /// <summary>Seconds of solving, over its weight.</summary>
        public double Used { get; set; }

        public long LastActive { get; set; }
    }
}
