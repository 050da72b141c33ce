using System.CommandLine;
using Portfolio.Client.Terminal;
using Portfolio.Core;
using Portfolio.Core.Analysis;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Markets;
using Portfolio.Core.Risk;
using Portfolio.Core.Terms;

namespace Portfolio.Client.Commands;

internal sealed class CheckCommand : Command
{
    private readonly Streams _streams;
    private readonly Option<string> _data = Flags.Text("--data", "DIR", "The data set.", isRequired: true);
    private readonly ReadingArguments _reading = new();

    public CheckCommand(Streams streams)
        : base("check", "Describes a data set and lists its problems.")
    {
        _streams = streams;
        this.AddAll([_data, .. _reading.ForDataSets]);
        this.SetStoppableAction(Run);
    }

    private static void AddRange(TextTable table, string name, IEnumerable<double> values)
    {
        var sorted = values.Where(double.IsFinite).ToArray();
        Array.Sort(sorted);
        if (sorted.Length > 0)
        {
            table.Add(name, Text.Brief(sorted[0]), Text.Brief(sorted[sorted.Length / 2]), Text.Brief(sorted[^1]));
        }
    }

    // A prepared data set's warnings have it already.
    private static void NoteLookAhead(Market market, Findings findings)
    {
        var periods = Enumerable.Range(0, market.PeriodCount);
        var warning = new LookAhead(market).Warning(CrossSection.AlphaColumn, period => market.Sections[period].Alpha, periods);
        if (warning is not null && !findings.Flaws.Any(flaw => flaw.Message == warning))
        {
            findings.Notice(warning);
        }
    }

    private int Run(ParseResult parsed)
    {
        var (findings, reading) = (new Findings(), _reading.Read(parsed));
        var market = DataSetReader.Read(parsed.GetRequiredValue(_data), reading, findings);
        reading.Edits.NoteUnused(findings);
        if (market is not null)
        {
            Describe(market);
            QualityFile.Replay(market.Source!.Warnings ?? [], findings);
            NoteLookAhead(market, findings);
            AbsentColumns.Notices(market.Columns).ToList().ForEach(notice => findings.Notice(notice));
        }

        _streams.Out.WriteLine($"{Text.Count(findings.ErrorCount, "error")}, {Text.Count(findings.NoticeCount, "warning")}");
        _streams.Report(findings);
        return ExitCode.Success;
    }

    private void Describe(Market market)
    {
        var (sections, output) = (market.Sections, _streams.Out);
        var perYear = Calendar.PeriodsPerYear(market.Dates);
        var spacing = perYear is not null ? $", {perYear} periods a year" : sections.Length > 1 ? ", unevenly spaced: a run needs periods_per_year" : "";
        output.WriteLine($"Dates   {sections.Length:N0}, from {Text.Of(sections[0].Date)} to {Text.Of(sections[^1].Date)}{spacing}");
        output.WriteLine($"Assets  {market.AssetIds.Length:N0} in all, {sections.Min(section => section.Count):N0} to {sections.Max(section => section.Count):N0} on a date");
        output.WriteLine($"Risk    {(sections[0].Risk is FullRisk ? "full covariance matrices" : Text.Count(sections[0].Risk.Split.Factors.Rows, "factor"))}");
        output.WriteLine($"Groups  {GroupCount(MarketColumns.Sector, section => section.Sectors, "sector")}, {GroupCount(MarketColumns.Size, section => section.Sizes, "size group")}\n");

        var table = new TextTable(1, "", "Least", "Median", "Most");
        AddRange(table, "alpha", sections.SelectMany(section => section.Alpha.Take(section.Count)));
        AddRange(table, "beta", market.Columns.HasFlag(MarketColumns.Beta) ? sections.SelectMany(section => section.Beta.Take(section.Count)) : []);
        AddRange(table, "benchmark_weight", market.Columns.HasFlag(MarketColumns.Benchmark) ? sections.SelectMany(section => section.Benchmark.Take(section.Count)) : []);
        AddRange(table, "annual volatility", sections.SelectMany(section => Enumerable.Range(0, section.Count).Select(asset => Math.Sqrt(section.Risk.VarianceOf(asset)))));
        AddRange(table, "return", market.Returns.SelectMany(earned => earned));
        table.WriteTo(output);
        output.WriteLine();

        string GroupCount(MarketColumns column, Func<CrossSection, Grouping> groups, string noun) =>
            Text.Count(market.Columns.HasFlag(column) ? sections.SelectMany(section => groups(section).Names).Distinct().Count() : 0, noun);
    }
}
