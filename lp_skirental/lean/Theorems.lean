import Shape
import Seasons
import Certificate
import Prices
import Echoes
/-! # The theorems of `Statement.lean` -/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast
set_option linter.unusedSectionVars false
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]

theorem greedy_solves_lp : GreedySolvesLP K := fun n _ _ hi hl =>
  ⟨greedy_feasible hi hl, fun _ hf => greedy_leads hi hf n (Nat.le_refl n)⟩

theorem mass_decides : MassDecides K := fun _ _ _ => achieves_iff_mass

theorem optimum_is_unique_and_tight : OptimumIsUniqueAndTight K := fun _ _ hi high =>
  let ⟨opt, h, achieves⟩ := exists_optimal hi high
  ⟨opt, h, achieves, fun _ => optimum_unique hi high h, fun _ => optimum_tight hi h⟩

theorem n_days_suffice : NDaysSuffice K := fun _ _ _ _ hi =>
  ⟨AchievesForever.within hi, Achieves.forever hi⟩

theorem check_is_sound : IsSound K check := check_sound

theorem theorem_one : TheoremOne K := fun _ _ _ _ _ _ hn hγ hδ divides best room _ hi _ hw =>
  optimal_shape hn hγ hδ divides best room hi hw

theorem theorem_one_as_printed : TheoremOneAsPrinted K := printed_shape

theorem drops_without_end : DropsWithoutEnd K := many_drops

theorem classical_optimum : ClassicalOptimum K := fun _ => classical_opt

theorem pure_tail_optimum : PureTailOptimum K := by
  intro n t₁ γ hn hγ first formula
  have ⟨hi, high⟩ := one_tail hn hγ (Std.le_refl 0)
  obtain ⟨opt, best⟩ := exists_optimal hi high
  rw [show formula = opt from (pure_opt hn hγ first best).symm]
  refine ⟨best.1, fun f hf t ht hle => ?_⟩
  rw [optimum_unique hi high best.1 hf t ht hle]
  exact pure_policy hn hγ first (by have := hf.above_one hi; grind only) ht hle

theorem every_price : EveryPrice K := fun _ _ _ _ _ hm hn high h =>
  ⟨_, bound_for_every_price hm hn high h⟩

theorem every_price_any_gamma : EveryPriceAnyGamma K := fun _ _ _ _ _ hm hn h never =>
  ⟨_, bound_without_last_day hm hn h never⟩

theorem several_tails : SeveralTails K := greedy_is_least_echo

end SkiRental
