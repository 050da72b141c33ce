using System.CommandLine;
using Portfolio.Client.Connections;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Silo.Embedded;

namespace Portfolio.Client.Commands;

internal sealed class RunCommand : Command
{
    private readonly Streams _streams;
    private readonly Argument<string?> _study = new("STUDY.yaml")
    {
        Arity = ArgumentArity.ZeroOrOne,
        Description = "The study, or - for standard input. With neither this nor --data, a demo sweep on a generated market."
    };
    private readonly Option<string> _data = Flags.Text("--data", "DIR", "The data set, in place of the study's.");
    private readonly Option<string[]> _set = Flags.Set();
    private readonly Option<string> _seeds = Flags.Text("--seeds", "N", "Runs the seeds 1 to N, in place of the study's.");
    private readonly Option<string> _holdings = Flags.Text("--holdings", "CSV", "The initial portfolio, as asset and weight. Default: cash.");
    private readonly Option<bool> _detach = Flags.Switch("--detach", "Submits the study to the cluster, prints its id and returns.");
    private readonly Option<bool> _dryRun = Flags.Switch("--dry-run", "Checks the study, prints how many scenarios it has and how many are stored, and runs none.");
    private readonly Option<string> _workers = Flags.Workers();
    private readonly ExportArguments _export = new(isFolderRequired: false);
    private readonly StoreArguments _store;
    private readonly ReadingArguments _reading = new();

    public RunCommand(Streams streams)
        : base("run", "Runs a study and writes its results. Run again, it resumes.")
    {
        (_streams, _store) = (streams, new StoreArguments(streams));
        Add(_study);
        this.AddAll([_data, _set, _seeds, _holdings, .. _export.Options, _detach, _dryRun, _workers, .. _store.Options, .. _reading.ForDataSets]);
        SetAction(Run);
    }

    private async Task<int> Run(ParseResult parsed, CancellationToken stop)
    {
        var (workers, detaches) = (parsed.WorkerCount(_workers), parsed.GetValue(_detach));
        var (isEmbedded, isDryRun) = (_store.Cluster(parsed) is null, parsed.GetValue(_dryRun));
        if (isEmbedded && detaches)
        {
            throw new InputException(StudyRun.NoDetaching);
        }

        var telemetry = isDryRun ? null : _store.Telemetry();
        // Starting takes as long as reading the data does, so they go on side by side.
        using var silo = isEmbedded ? new EmbeddedSilo(isDryRun ? 0 : workers, telemetry: telemetry) : null;
        var findings = new Findings();
        var draft = Draft(parsed, findings);
        var study = await Task.Run(() => findings.Attempt(() => LoadedStudy.Of(draft, findings)), stop).WaitAsync(stop);
        _streams.Report(findings);
        StudyRun.Announce(study!.Sweep, !isEmbedded, _streams);
        if (isDryRun)
        {
            await using var store = await Connect();
            return await DryRun(study, store, stop);
        }

        var request = _export.Read(parsed, defaultFolder: StudyRun.UsualFolder(study.Sweep.Plan.Id()));
        using var output = detaches ? null : new OutputFolder(request.Folder);
        if (isEmbedded)
        {
            // No sooner, since until now the data and the silo have kept two cores busy.
            JitProfile.Start(scratch: output!.Folder);
        }

        await using var connection = await Connect();
        return await new StudyRun(study, request, _streams).On(connection, output, stop);

        Task<Connection> Connect() =>
            silo?.Open(_store.StateFolder(parsed), isOwner: !isDryRun) ?? _store.Connect(parsed, workers, stop, telemetry);
    }

    private async Task<int> DryRun(LoadedStudy study, Connection connection, CancellationToken stop)
    {
        var sweep = study.Sweep;
        if (sweep.Plan.Project is { } project)
        {
            var handle = new ProjectHandle(connection, project, stop);
            await handle.Check(sweep.Plan, _streams.Warning);
            await handle.CheckPeriods(study, _streams.Warning);
        }

        var stored = await new StudyHandle(connection, sweep.Plan.Id(), stop).CountStored(sweep);
        _streams.Event("stored", () => new() { ["scenarios"] = stored });
        var (configurations, seeds) = (Text.Count(sweep.ConfigurationCount, "configuration"), Text.Count(sweep.Plan.Seeds.Count, "seed"));
        var stresses = sweep.Stressed.Count > 0 ? $", unstressed and under {Text.Count(sweep.Stressed.Count, "stress")}" : "";
        _streams.Out.WriteLine(
            $"Study {sweep.Plan.Id()} has {Text.Count(sweep.ScenarioCount, "scenario")}, of which {stored:N0} {(stored == 1 ? "is" : "are")} already stored: "
            + $"{configurations} and {seeds}{stresses}, over {Text.Count(sweep.Plan.PeriodCount, "period")}.");
        return ExitCode.Success;
    }

    private StudyDraft Draft(ParseResult parsed, Findings findings)
    {
        var (path, data, reading) = (parsed.GetValue(_study), parsed.GetValue(_data), _reading.Read(parsed));
        if (path?.StartsWith("--", StringComparison.Ordinal) == true)
        {
            throw new InputException($"There is no option {Text.Quote(path.Split('=')[0])}. {Text.Suggest(path.Split('=')[0], [.. Options.Select(option => option.Name)])}");
        }

        var isPiped = path == "-" && !File.Exists(path);
        var draft = isPiped ? StudyFile.Read(_streams.OpenInput())
            : path is not null ? StudyFile.Read(path, reading, findings)
            : data is not null ? new StudyDraft() : LoadedStudy.Demo();
        (draft.HoldingsPath, draft.Reading) = (parsed.GetValue(_holdings) ?? draft.HoldingsPath, reading.Over(draft.Reading));
        if (data is not null)
        {
            draft.UseData(data);
        }

        draft.Seeds = parsed.GetValue(_seeds) is { } count ? StudyFile.CountedSeeds(count) : draft.Seeds;
        Array.ForEach(parsed.GetValue(_set) ?? [], draft.Set);
        if (draft.DataFolder is null && path is not null && draft.DataNames() is [""])
        {
            findings.Notice(
                $"{(isPiped ? "The study" : path)} names no data, so it runs on a generated market. "
                + "For your own, add 'data:' or give --data.");
        }

        return draft;
    }
}
