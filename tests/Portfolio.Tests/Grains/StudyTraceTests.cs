using System.Diagnostics;
using System.Diagnostics.Metrics;
using CsCheck;
using Portfolio.Core.Markets;
using Portfolio.Grains.Contracts;
using Portfolio.Tests.Grains.Simulation;
using Portfolio.Tests.Support;

namespace Portfolio.Tests.Grains;

/// <summary>It listens to every span and gauge of the process.</summary>
[Collection(nameof(Alone))]
public sealed class StudyTraceTests : IDisposable
{
    private readonly SimulatedCluster _cluster = new(new PCG(1, 1), silos: 2) { PeriodMilliseconds = 100 };
    private readonly SmallStudy _study = new(MarketGenerator.Generate(new MarketRecipe(5, 20)), seeds: 10, "1", "5");
    private readonly List<Activity> _spans = [];
    private readonly ActivityListener _listener;

    public StudyTraceTests()
    {
        _listener = new()
        {
            ShouldListenTo = source => source.Name == Instruments.Name,
            Sample = (ref _) => ActivitySamplingResult.AllDataAndRecorded,
            ActivityStopped = _spans.Add,
        };
        ActivitySource.AddActivityListener(_listener);
    }

    public void Dispose() => _listener.Dispose();

    [Fact]
    public void OneSpanHoldsEveryScenarioThoughEverySiloDies() => _cluster.Timeline.Run(async () =>
    {
        var handle = await UntilSomeHaveEnded();
        _cluster.KillAll();
        await handle.Watch(_ => { });
        await _cluster.Timeline.Wait(1000);
        await handle.Note(new("", "could_be_luck", 0.5, 2));

        var study = Assert.Single(Named("study"));
        Assert.Equal(
            ("finished", "could_be_luck"), (study.GetTagItem("portfolio.study.state"), study.GetTagItem("portfolio.study.outcome")));
        Assert.Equal(20, Named("scenario").Select(span => span.GetTagItem("portfolio.scenario")).Distinct().Count());
        Assert.All(Named("scenario"), span => Assert.Equal(study.SpanId, span.ParentSpanId));
        Assert.IsType<double>(Named("scenario")[0].GetTagItem("portfolio.settings.lambda"));
        Assert.IsType<long>(Named("scenario")[0].GetTagItem("portfolio.settings.iterations"));
    });

    [Fact]
    public void AResumedRunLinksToTheFirstAndGaugesEndWithARun() => _cluster.Timeline.Run(async () =>
    {
        var handle = await UntilSomeHaveEnded();
        var gauges = Gauges();
        Assert.Equal(["portfolio.study.leader.value", "portfolio.study.progress", "portfolio.study.time_left"], gauges.Keys.Order());
        Assert.InRange(gauges["portfolio.study.progress"], 0.01, 0.99);
        await handle.Cancel();
        Assert.Empty(Gauges());

        var first = Assert.Single(Named("study"));
        await _study.Run(_cluster.Connection);
        Assert.Equal(
            ["portfolio.study.submitted", "portfolio.study.resumed"], Named("start study").Select(span => span.Events.Single().Name));
        Assert.Equal(first.SpanId, Named("start study")[1].Links.Single().Context.SpanId);
        Assert.NotEqual(first.TraceId, Named("start study")[1].TraceId);
    });

    private List<Activity> Named(string name) => _spans.FindAll(span => span.OperationName == name);

    private async Task<Portfolio.Client.Studies.StudyHandle> UntilSomeHaveEnded()
    {
        var handle = await _study.Submit(_cluster.Connection);
        while ((await handle.Status()).Tally.Counted < 2)
        {
            await _cluster.Timeline.Wait(100);
        }

        await _cluster.Timeline.Wait(2000);
        return handle;
    }

    private Dictionary<string, double> Gauges()
    {
        var values = new Dictionary<string, double>();
        using var meters = new MeterListener
        {
            InstrumentPublished = (instrument, listener) => listener.EnableMeasurementEvents(instrument),
        };
        meters.SetMeasurementEventCallback<double>((instrument, value, tags, _) =>
        {
            if (tags.ToArray().Contains(new("portfolio.study", _study.Id)))
            {
                values.Add(instrument.Name, value);
            }
        });
        meters.Start();
        meters.RecordObservableInstruments();
        return values;
    }
}
