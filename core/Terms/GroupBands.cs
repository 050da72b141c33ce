using Portfolio.Core.Markets;
using Portfolio.Core.Optimisation.Problems;
using Portfolio.Core.Settings;

namespace Portfolio.Core.Terms;

/// <summary>The paper's bands around the benchmark's sectors, size quintiles and beta.</summary>
internal sealed class GroupBands : Term
{
    public static readonly TermSetting Sector = TermSetting.Number("max_sector_active", NumberRange.Share, usual: 0.1);
    public static readonly TermSetting Size = TermSetting.Number("max_size_active", NumberRange.Share, usual: 0.1);
    public static readonly TermSetting Beta = TermSetting.Number("max_beta_active", NumberRange.Share with { Most = 10 }, usual: 0.1);

    private static readonly (TermSetting Setting, SumBound Sum)[] Bands =
    [
        (Sector, new(CrossSection.SectorColumn, IsActive: true)),
        (Size, new(CrossSection.SizeColumn, IsActive: true)),
        (Beta, new(CrossSection.BetaColumn, IsActive: true)),
    ];

    public override IReadOnlyList<TermSetting> Settings => [Sector, Size, Beta];

    public override IEnumerable<ColumnNeed> Columns(StrategySettings settings) =>
        Bands.Where(band => band.Setting.IsOn(settings)).Select(band => new ColumnNeed(band.Setting.Name, band.Sum.Column, ColumnUse.Sum));

    public override Contradiction? Check(StrategySettings settings) => (
        from band in Bands
        from other in new[] { (Setting: Sums.MinActive.For(band.Sum.Column), Sign: 1), (Setting: Sums.MaxActive.For(band.Sum.Column), Sign: -1) }
        where other.Sign * other.Setting.NumberIn(settings) > band.Setting.NumberIn(settings)
        select Contradiction.Between(settings, other.Setting, band.Setting, "the first lies outside the band")).FirstOrDefault();

    public override void AddTo(ProblemDraft draft, StrategySettings settings, DatedColumns columns)
    {
        foreach (var (setting, sum) in Bands)
        {
            if (setting.NumberIn(settings) is { } width)
            {
                sum.AddTo(draft, columns, new Interval(-width, width));
            }
        }
    }

    public override IEnumerable<Limit> Limits(RebalanceProblem problem) =>
        Bands.Select(band => Limit.Cap(band.Setting, portfolio => band.Sum.Of(problem, portfolio).Max(Math.Abs)));
}
