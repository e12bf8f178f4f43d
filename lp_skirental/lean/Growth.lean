import Basics
/-! # Powers, and the classical rate of growth q = 1 + 1/(n - 1) -/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast
set_option linter.unusedSectionVars false
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]
variable {n : Nat} {a l : K}

theorem pow_mul (a : K) (j k : Nat) : a ^ (j * k) = (a ^ j) ^ k := by
  induction k with
  | zero => simp only [Nat.mul_zero, Semiring.pow_zero]
  | succ k ih => rw [Nat.mul_succ, Semiring.pow_add, ih, Semiring.pow_succ]

theorem bernoulli (ha : 0 ≤ a) (k : Nat) : 1 + (k : K) * a ≤ (1 + a) ^ k := by
  induction k with
  | zero => rw [Semiring.pow_zero, Semiring.natCast_zero]; grind only
  | succ k ih =>
    have := scale_le ih (show 0 ≤ 1 + a by grind only)
    have := OrderedRing.mul_nonneg ha (OrderedRing.mul_nonneg (cast_nonneg k) ha)
    rw [Semiring.pow_succ, Semiring.natCast_succ]
    generalize (1 + a) ^ k = p at *
    grind only

theorem one_le_pow (ha : 1 ≤ a) (k : Nat) : 1 ≤ a ^ k := by
  have rest : 0 ≤ a - 1 := by grind only
  have := bernoulli rest k
  have := OrderedRing.mul_nonneg (cast_nonneg k) rest
  rw [show 1 + (a - 1) = a by grind only] at *
  generalize a ^ k = p at *
  grind only

theorem pow_nonneg (ha : 1 ≤ a) (k : Nat) : 0 ≤ a ^ k :=
  Std.le_trans (by grind only) (one_le_pow ha k)

theorem pred_pos (hn : 2 ≤ n) : (0 : K) < (n : K) - 1 := by
  have := (cast_lt (K := K)).mpr (show 1 < n from hn)
  rw [Semiring.natCast_one] at this; grind only

theorem cast_pred (hn : 1 ≤ n) : ((n - 1 : Nat) : K) = (n : K) - 1 := by
  obtain ⟨m, rfl⟩ : ∃ m, n = m + 1 := ⟨n - 1, by omega⟩
  rw [Nat.add_sub_cancel, Semiring.natCast_succ]; grind only

theorem growth_mul (hn : 2 ≤ n) : growth n * ((n : K) - 1) = (n : K) := by
  have := pred_pos (K := K) hn
  rw [growth]; grind only

theorem growth_ge (hn : 2 ≤ n) : (1 : K) ≤ growth n := by
  have : (0 : K) ≤ 1 / ((n : K) - 1) := (le_div (pred_pos hn)).mpr (by grind only)
  rw [growth]; generalize 1 / ((n : K) - 1) = a at *; grind only

/-- The classical policy's mass up to day `x`, where every ratio is 1 + λ′. -/
def classical (n : Nat) (l : K) (x : Nat) : K := l * (growth n ^ x - 1)

theorem classical_zero : classical n l 0 = 0 := by rw [classical, Semiring.pow_zero]; grind only

theorem classical_succ (hn : 2 ≤ n) (x : Nat) :
    ((n : K) - 1) * classical n l (x + 1) = (n : K) * classical n l x + l := by
  have := growth_mul (K := K) hn
  rw [classical, classical, Semiring.pow_succ]
  generalize (growth n : K) ^ x = p; grind only

theorem classical_grows (hn : 2 ≤ n) (hl : 0 ≤ l) {x y : Nat} (h : x ≤ y) :
    classical n l x ≤ classical n l y := by
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le h
  have := scale_le (one_le_pow (growth_ge (K := K) hn) k) (pow_nonneg (growth_ge hn) x)
  refine scale_le ?_ hl
  rw [Semiring.pow_add]
  generalize (growth n : K) ^ x = p, (growth n : K) ^ k = p' at *
  grind only

/-- It lies above its tangent at 0. -/
theorem classical_ge (hn : 2 ≤ n) (hl : 0 ≤ l) (x : Nat) :
    l * (x : K) ≤ ((n : K) - 1) * classical n l x := by
  have positive := pred_pos (K := K) hn
  have := bernoulli (a := 1 / ((n : K) - 1)) ((le_div positive).mpr (by grind only)) x
  have := scale_le (scale_le this hl) (Std.le_of_lt positive)
  rw [show ((n : K) - 1) * (l * (1 + (x : K) * (1 / ((n : K) - 1)))) =
    ((n : K) - 1) * l + l * (x : K) by grind only] at this
  rw [classical, growth]
  generalize (1 + 1 / ((n : K) - 1)) ^ x = p at *
  grind only

/-- q^n falls towards e. By Bernoulli's inequality, q^n for n is at least that for n + 1. -/
theorem growth_pow_falls (hn : 2 ≤ n) : (growth (n + 1) : K) ^ (n + 1) ≤ growth n ^ n := by
  have positive := pred_pos (K := K) hn
  have both : (0 : K) < ((n : K) - 1) * ((n : K) + 1) := OrderedRing.mul_pos positive (by grind only)
  have small : (0 : K) ≤ 1 / (((n : K) - 1) * ((n : K) + 1)) := (le_div both).mpr (by grind only)
  have whole : (0 : K) < (n : K) := by grind only
  have next : (growth (n + 1) : K) = 1 + 1 / (n : K) := by
    rw [growth, Semiring.natCast_succ, show (n : K) + 1 - 1 = (n : K) by grind only]
  have split : growth n = growth (n + 1) * (1 + 1 / (((n : K) - 1) * ((n : K) + 1))) := by
    rw [next, growth]; grind only
  have enough : 1 / (n : K) ≤ (n : K) * (1 / (((n : K) - 1) * ((n : K) + 1))) := by
    rw [show (n : K) * (1 / (((n : K) - 1) * ((n : K) + 1))) =
      (n : K) / (((n : K) - 1) * ((n : K) + 1)) by simp only [Field.div_eq_mul_inv]; grind only,
      le_div both, show 1 / (n : K) * (((n : K) - 1) * ((n : K) + 1)) =
      ((n : K) - 1) * ((n : K) + 1) / (n : K) by simp only [Field.div_eq_mul_inv]; grind only,
      div_le whole]
    grind only
  rw [split, CommSemiring.mul_pow, Semiring.pow_succ]
  refine scale_le (Std.le_trans ?_ (bernoulli small n)) (pow_nonneg (growth_ge (by omega)) n)
  rw [next]; exact (OrderedAdd.add_le_right_iff 1).mp enough

theorem growth_pow_le_three (hn : 6 ≤ n) : (growth n : K) ^ n ≤ 3 := by
  induction hn with
  | refl =>
    have : ((6 : Nat) : K) = 6 := (Semiring.ofNat_eq_natCast 6).symm
    have : (growth 6 : K) = 6 / 5 := by rw [growth, this]; grind only
    rw [this]; grind only
  | @step n hn ih => exact Std.le_trans (growth_pow_falls (Nat.le_trans (by decide) hn)) ih

end SkiRental
