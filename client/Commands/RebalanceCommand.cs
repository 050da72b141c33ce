using System.CommandLine;
using Portfolio.Client.Rebalancing;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Commands;

internal sealed class RebalanceCommand : Command
{
    private readonly Streams _streams;
    private readonly Option<string> _data = Flags.Text("--data", "DIR", "The data set.", isRequired: true);
    private readonly Option<string> _date = Flags.Text("--date", "DATE", "One of its dates.", isRequired: true);
    private readonly Option<string> _holdings = Flags.Text("--holdings", "CSV", "The portfolio before trading, as asset and weight. Default: cash.");
    private readonly Option<string[]> _set = Flags.Set();
    private readonly Option<string> _seed = Flags.Text("--seed", "S", "For the published method, alpha_noise and drop_assets. Default: 1.");
    private readonly Option<string> _out = Flags.Text("--out", "CSV", "Writes the weights. The file can be the next --holdings.");
    private readonly Option<bool> _json = Flags.Switch("--json", "Prints one JSON object in place of tables.");
    private readonly ReadingArguments _reading = new();

    public RebalanceCommand(Streams streams)
        : base("rebalance", "One rebalance with no cluster: weights, trades, binding limits and proof.")
    {
        _streams = streams;
        this.AddAll([_data, _date, _holdings, _set, _seed, _out, _json, .. _reading.ForDataSets]);
        this.SetStoppableAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        var (draft, reading, findings) = (new StudyDraft(), _reading.Read(parsed), new Findings());
        Array.ForEach(parsed.GetValue(_set) ?? [], draft.Set);
        var settings = new StrategySettings().Apply(draft.Settings);
        var seed = (long?)parsed.Number(_seed, StudyFile.SeedRange) ?? 1;
        var date = DateText.ReadArgument(_date.Name, parsed.GetRequiredValue(_date), reading.DateOrder);
        draft.DataFolder = parsed.GetRequiredValue(_data);
        var withHistory = settings.AlphaHalfLife is not null;
        var market = DataSetReader.ReadUpTo(draft.DataFolder, date, withHistory, ColumnRequest.For([settings]), reading, findings);
        var before = parsed.GetValue(_holdings) is { } path
            ? HoldingsFile.Read(path, id => market?.IndexOf(id) >= 0, [settings], reading, findings)
            : [];
        if (market is not null)
        {
            var columns = new ColumnBinder(market, .., findings);
            settings = BorrowCost.WithCalendar(settings.SupportedBy(market.Columns), market.Source!.Dates);
            draft.Check(settings, columns, (^1.., ..));
            StudyNotices.AddForData(market, market.Columns.For(settings), market.Sections[^1], before.Keys, findings);
            market = columns.Bound();
            StudyNotices.Add([settings], seeds: 1, findings);
        }

        _streams.Report(findings);
        var outPath = parsed.GetValue(_out);
        using var output = outPath is null ? null : new OutputFolder(Path.GetDirectoryName(outPath) ?? "");
        var account = RebalanceAccount.Of(market!, settings, seed, before);
        if (output is not null && account.Result.Portfolio is not null)
        {
            account.WriteWeights(output.Create(Path.GetFileName(outPath!)));
            output.Commit();
        }

        (parsed.GetValue(_json) ? RebalanceJson.Write : (Action<RebalanceAccount, TextWriter>)RebalanceText.Write)(account, _streams.Out);
        if (account.Result.Note.Length > 0)
        {
            (account.Result.Status == RebalanceStatus.Infeasible ? _streams.Error : (Action<string>)_streams.Warning)($"{account.Result.Note} {account.Advice}".TrimEnd());
        }

        return account.Result.Status == RebalanceStatus.Infeasible ? ExitCode.Failed : ExitCode.Success;
    }
}
