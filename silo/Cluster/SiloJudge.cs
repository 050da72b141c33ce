using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Grains.Studies;

namespace Portfolio.Silo.Cluster;

/// <summary>Judges one study at a time, off its grain's scheduler.</summary>
internal sealed class SiloJudge(IServiceProvider services) : IStudyJudge, IDisposable
{
    private readonly SemaphoreSlim _turn = new(1);

    public Task Judge(string studyId) => Task.Run(async () =>
    {
        await _turn.WaitAsync();
        try
        {
            var study = new StudyHandle(
                new Connection(services, "this cluster", () => Task.CompletedTask), studyId, CancellationToken.None);
            var status = await study.Status();
            if (await study.VerdictInBrief(status) is { } verdict && verdict == status.Verdict)
            {
                // It was known from an earlier run, and this run's span wants it too.
                await study.Note(verdict);
            }
        }
        finally
        {
            _turn.Release();
        }
    });

    public void Dispose() => _turn.Dispose();
}
