using Portfolio.Grains.Contracts;
using Portfolio.Grains.Scenarios;

namespace Portfolio.Grains.Crews;

[GrainType("vitals")]
[CrewPlacement]
internal sealed class VitalsGrain(IGrainContext context, IWorkers workers, ScenarioRunner runner) : IGrainBase, IVitalsGrain
{
    public IGrainContext GrainContext => context;

    public Task<Vitals> Read() => Task.FromResult(new Vitals(workers.Load.All, workers.Load.Busy, runner.PeriodsSolved));
}
