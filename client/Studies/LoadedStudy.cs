using Portfolio.Core;
using Portfolio.Core.Files;
using Portfolio.Core.Files.DataSets;
using Portfolio.Core.Files.StudyFiles;
using Portfolio.Core.Markets;
using Portfolio.Core.Studies;

namespace Portfolio.Client.Studies;

/// <summary>A study that has been checked against its data, and is ready to submit.</summary>
internal sealed record LoadedStudy(Sweep Sweep, Market Market)
{
    /// <summary>For a first look: the paper's λ and turnover penalty with a value either side, under a few seeds of noise.</summary>
    public static StudyDraft Demo()
    {
        var draft = new StudyDraft { Name = "demo", Seeds = new(5), Settings = { ["alpha_noise"] = "0.25" } };
        draft.Axes.AddRange([Axis.Of("lambda", "1", "5", "25"), Axis.Of("turnover_penalty", "0.0005", "0.001", "0.002")]);
        return draft;
    }

    /// <summary>Throws when there are errors. With no data folder, the market is the generated one.</summary>
    public static LoadedStudy Of(StudyDraft draft, Findings findings)
    {
        draft.CheckSize();
        var variants = draft.Variants();
        var market = draft.DataFolder is null
            ? MarketGenerator.Generate(new MarketRecipe())
            : DataSetReader.Read(draft.DataFolder, draft.Reading, findings, ColumnRequest.For(variants));
        var holdings = draft.HoldingsPath is null ? []
            : findings.Attempt(
                () => HoldingsFile.Read(draft.HoldingsPath, id => market?.IndexOf(id) >= 0, variants, draft.Reading, findings));
        findings.ThrowIfErrors();
        StudyNotices.AddForData(market!, draft.ColumnsOf(market!), market!.Sections[0], holdings!.Keys, findings);
        var (sweep, withColumns) = draft.Plan(market, holdings, findings);
        return new LoadedStudy(sweep, withColumns);
    }
}
