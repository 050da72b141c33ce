using System.CommandLine;
using Portfolio.Client.Rebalancing;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Backtests;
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
    private readonly Option<string> _seed = Flags.Text("--seed", "S", "For the published method, and the random settings. Default: 1.");
    private readonly Option<string> _out = Flags.Text("--out", "CSV", "Writes the weights. The file can be the next --holdings.");
    private readonly Option<string> _orders = Flags.Text(
        "--orders", "CSV", "Writes the trades in shares. It needs fund_size and a column 'price'; 'lot' is a column or a setting.");

    private readonly Option<bool> _json = Flags.Switch("--json", "Prints one JSON object in place of tables.");
    private readonly ReadingArguments _reading = new();

    public RebalanceCommand(Streams streams)
        : base("rebalance", "One rebalance with no cluster: weights, trades, binding limits and proof.")
    {
        _streams = streams;
        this.AddAll([_data, _date, _holdings, _set, _seed, _out, _orders, _json, .. _reading.ForDataSets]);
        this.SetStoppableAction(Run);
    }

    // None gets its name until all are complete.
    private static void WriteFiles(List<(string? Path, Action<Stream> Write)> files)
    {
        files.RemoveAll(file => file.Path is null);
        if (files.DistinctBy(file => Path.GetFullPath(file.Path!.Length > 0 ? file.Path : ".")).Count() < files.Count)
        {
            throw new InputException("--out and --orders name the same file.");
        }

        var folders = new List<OutputFolder>();
        try
        {
            files.ForEach(file => folders.Add(new OutputFolder(Path.GetDirectoryName(file.Path) ?? "")));
            files.Zip(folders).ToList().ForEach(each => each.Second.Write(Path.GetFileName(each.First.Path!), each.First.Write));
            folders.ForEach(folder => folder.Commit());
        }
        finally
        {
            folders.ForEach(folder => folder.Dispose());
        }
    }

    private int Run(ParseResult parsed)
    {
        var (draft, reading, findings) = (new StudyDraft(), _reading.Read(parsed), new Findings());
        var request = OrderRequest.Of(parsed.GetValue(_orders), parsed.GetValue(_set) ?? []);
        Array.ForEach(Array.FindAll(parsed.GetValue(_set) ?? [], setting => !OrderRequest.IsLot(setting)), draft.Set);
        var settings = new StrategySettings().Apply(draft.Settings);
        var seed = (long?)parsed.Number(_seed, StudyFile.SeedRange) ?? 1;
        var date = DateText.ReadArgument(_date.Name, parsed.GetRequiredValue(_date), reading.DateOrder);
        draft.DataFolder = parsed.GetRequiredValue(_data);
        var withHistory = settings.AlphaHalfLife is not null || settings.AlphaLag > 0;
        var wanted = ColumnRequest.For([settings]);
        wanted = Liquidity.FundSize.IsOn(settings) ? wanted with { KeepsFurther = true } : wanted;
        var read = DataSetReader.ReadUpTo(draft.DataFolder, date, withHistory, wanted, reading, findings);
        var market = read;
        var before = parsed.GetValue(_holdings) is { } path
            ? HoldingsFile.Read(path, id => market?.IndexOf(id) >= 0, [settings], reading, findings)
            : [];
        if (market is not null)
        {
            var columns = new ColumnBinder(market, findings);
            settings = BorrowCost.WithCalendar(settings.SupportedBy(market.Columns), market.Source!.Dates);
            draft.Check(settings, columns, (^1.., new Window(market.PeriodCount, 1).SignalDates(settings)));
            StudyNotices.AddForData(market, market.Columns.For(settings), market.Sections[^1], before.Keys, findings);
            market = columns.Bound();
            StudyNotices.Add([settings], seeds: 1, findings);
            StudyNotices.AddForOneDate(settings, findings);
        }

        _streams.Report(findings);
        var account = RebalanceAccount.Of(market!, settings, seed, before);
        var orders = request.For(read!, account, _streams.Warning);
        if (account.Result.Portfolio is not null)
        {
            WriteFiles([(parsed.GetValue(_out), account.WriteWeights), (request.Path, stream => orders!.WriteTable(stream))]);
        }

        (parsed.GetValue(_json) ? RebalanceJson.Write : (Action<RebalanceAccount, OrderAccount?, TextWriter>)RebalanceText.Write)(
            account, orders, _streams.Out);
        orders?.Warnings.ToList().ForEach(_streams.Warning);
        if (account.Result.Note.Length > 0)
        {
            (account.Result.Status == RebalanceStatus.Infeasible ? _streams.Error : (Action<string>)_streams.Warning)($"{account.Result.Note} {account.Advice}".TrimEnd());
        }

        return account.Result.Status == RebalanceStatus.Infeasible ? ExitCode.Failed : ExitCode.Success;
    }
}
