using System.CommandLine;
using Portfolio.Client.Rebalancing;
using Portfolio.Client.Studies;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Backtests;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Files.Tables;
using Portfolio.Core.Markets;
using Portfolio.Core.Settings;
using Portfolio.Core.Studies;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Commands;

/// <summary>What one rebalance starts from, checked.</summary>
/// <param name="Read">The data as it was read. The rebalance is on its last date.</param>
/// <param name="Market">The same, with the columns that the settings name.</param>
/// <param name="Settings">Fitted to the data.</param>
/// <param name="Holdings">On that date.</param>
internal sealed record RebalanceStart(Market Read, Market Market, StrategySettings Settings, SortedDictionary<string, double> Holdings);

/// <summary>The arguments that give a rebalance its settings, data and holdings.</summary>
internal sealed class RebalanceInputs(Streams streams)
{
    private const string Latest = "latest";

    private readonly Option<string> _data = Flags.Text("--data", "DIR", "The data set. With --study, the default is the study's own.");
    private readonly Option<string> _date = Flags.Text("--date", "DATE", $"One of its dates, or {Latest}.", isRequired: true);
    private readonly Option<string> _study = Flags.Text("--study", "ID", "Takes all the settings of one configuration of this study.");
    private readonly Option<string> _configuration = Flags.Text("--configuration", "best|N", "Which one. Default: best.");
    private readonly Option<string> _holdings = Flags.Text(
        "--holdings", "CSV", "The portfolio before trading, as asset and weight. Default: cash.");

    private readonly Option<bool> _drift = Flags.Switch("--drift", "Moves the holdings with the data's returns, from their date on.");
    private readonly Option<string> _holdingsDate = Flags.Text("--holdings-date", "DATE", "For --drift. Default: their column 'date'.");
    private readonly StoreArguments _store = new(streams);
    private readonly ReadingArguments _reading = new();

    public Option<string[]> Set { get; } = Flags.Set();

    public IEnumerable<Option> Options => [_data, _date, _study, _configuration, _holdings, _drift, _holdingsDate, Set];

    public IEnumerable<Option> RarerOptions => [.. _store.Options, .. _reading.ForDataSets];

    /// <summary>Null without --study.</summary>
    public async Task<StudyChoice?> Choice(ParseResult parsed, Findings findings, CancellationToken stop)
    {
        Require(parsed, _configuration, _study);
        Require(parsed, _drift, _holdings);
        Require(parsed, _holdingsDate, _drift);
        if (parsed.GetValue(_study) is not { } name)
        {
            return HasOwnData(parsed)
                ? null
                : throw new InputException("Give --data DIR, or --study ID. See 'portfolio rebalance --help'.");
        }

        await using var connection = await _store.Visit(parsed, stop);
        var study = await StudyList.Find(connection, name, stop);
        return await StudyChoice.Of(study, parsed.GetValue(_configuration) ?? StudyChoice.Best, !HasOwnData(parsed), findings);
    }

    public bool HasOwnData(ParseResult parsed) => parsed.GetValue(_data) is not null;

    /// <summary>Null when there are errors among the findings.</summary>
    public RebalanceStart? Read(ParseResult parsed, StudyChoice? choice, Findings findings)
    {
        var (draft, reading) = (new StudyDraft { DataFolder = parsed.GetValue(_data) }, _reading.Read(parsed));
        draft.Name = choice is null ? draft.Name : $"The data of study {choice.StudyId}";
        Array.ForEach(Array.FindAll(parsed.GetValue(Set) ?? [], setting => !OrderRequest.IsLot(setting)), draft.Set);
        var settings = (choice?.Settings ?? new StrategySettings()).Apply(draft.Settings);
        var withHistory = AlphaSignal.UsesAllHistory(settings) || settings.AlphaLag > 0;
        var dates = new RebalanceDates(DateOf(parsed, reading), HeldSince(parsed, reading), withHistory);
        var wanted = ColumnRequest.For([settings]);
        wanted = Liquidity.FundSize.IsOn(settings) ? wanted with { KeepsFurther = true } : wanted;
        var read = draft.DataFolder is { } folder
            ? DataSetReader.ReadFor(dates, folder, wanted, reading, findings)
            : choice!.MarketFor(dates);
        var held = parsed.GetValue(_holdings) is { } path
            ? HoldingsFile.Read(path, id => read?.IndexOf(id) >= 0, [settings], reading, findings)
            : [];
        reading.Edits.NoteUnused(findings);
        if (parsed.GetValue(_drift) && dates.HeldSince is null && held.Count > 0)
        {
            findings.Error(
                $"{parsed.GetValue(_holdings)}: --drift needs --holdings-date, or one date as year-month-day in a column 'date'.");
        }

        if (read is null)
        {
            return null;
        }

        choice?.NoteWhatIsUnfitToTrade(settings, read.Source!.Dates, findings);
        var (columns, first) = (new ColumnBinder(read, findings), Array.IndexOf(read.Dates, dates.HeldSince ?? read.Dates[^1]));
        settings = BorrowCost.WithCalendar(settings.SupportedBy(read.Columns), read.Source!.Dates);
        draft.Check(settings, columns, (first.., new Window(read.PeriodCount, 1).SignalDates(settings)));
        StudyNotices.AddForData(read, read.Columns.For(settings), read.Sections[^1], held.Keys, findings);
        var market = columns.Bound();
        StudyNotices.Add([settings], seeds: 1, findings);
        StudyNotices.AddForOneDate(settings, findings);
        if (dates.HeldSince is { } since)
        {
            held = HoldingsDrift.ToLastDate(market, since, held, RiskFreeRate.WithCalendar(settings, read.Source.Dates), findings);
        }
        else if (choice is not null && held.Count > 0 && HoldingsDate.Read(parsed.GetValue(_holdings)!, reading) < read.Dates[^1])
        {
            findings.Notice("The holdings are of an earlier date, and are taken as they stand. --drift moves them with prices.");
        }

        return new RebalanceStart(read, market, settings, held);
    }

    private static void Require(ParseResult parsed, Option given, Option needed)
    {
        if (parsed.GetResult(given) is { Implicit: false } && parsed.GetResult(needed) is not { Implicit: false })
        {
            throw new InputException($"{given.Name} needs {needed.Name}.");
        }
    }

    private DateOnly? DateOf(ParseResult parsed, ReadingOptions reading)
    {
        var text = parsed.GetRequiredValue(_date);
        var isLatest = text.Trim().Equals(Latest, StringComparison.OrdinalIgnoreCase);
        return isLatest ? null : DateText.ReadArgument(_date.Name, text, reading.DateOrder);
    }

    private DateOnly? HeldSince(ParseResult parsed, ReadingOptions reading)
    {
        if (!parsed.GetValue(_drift))
        {
            return null;
        }

        return parsed.GetValue(_holdingsDate) is { } text
            ? DateText.ReadArgument(_holdingsDate.Name, text, reading.DateOrder)
            : HoldingsDate.Read(parsed.GetValue(_holdings)!, reading);
    }
}
