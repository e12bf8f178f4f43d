import Basics
/-! # The greedy solves LP(λ′)

In running totals `sum x f`, each constraint of day `x` caps the total of that day, and higher earlier
totals only loosen it. The greedy meets its lowest cap, so by induction it is never behind. -/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast
set_option linter.unusedSectionVars false
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]
variable {n x : Nat} {tails : List (Tail K)} {l γ : K} {f g : Nat → K}

/-! ## The constraints, in running totals -/

/-- The expected cost of season `x`, less `x`. -/
def excess (n : Nat) (f : Nat → K) (x : Nat) : K := (n : K) * sum x f - sum x fun j => sum j f

theorem excess_zero : excess n f 0 = 0 := by simp only [excess, sum]; grind

theorem excess_succ : excess n f (x + 1) = excess n f x + ((n : K) - 1) * f (x + 1) - sum x f := by
  simp only [excess, sum]; grind

theorem excess_congr (h : ∀ t, 1 ≤ t → t ≤ x → f t = g t) : excess n f x = excess n g x := by
  rw [excess, excess, sum_congr h, sum_congr (f := fun j => sum j f) (g := fun j => sum j g)]
  exact fun j _ _ => sum_congr (by grind)

theorem excess_eq : (sum x fun t => ((n : K) + (t : K) - (x : K) - 1) * f t) = excess n f x := by
  induction x with
  | zero => exact excess_zero.symm
  | succ x ih =>
    rw [excess_succ, ← ih, sum, sum_congr (g := fun t =>
      ((n : K) + (t : K) - (x : K) - 1) * f t + (-1) * f t), sum_add, sum_scale]
    · grind
    · intro t _ _; rw [Semiring.natCast_succ]; grind

theorem ratioRow_eq : ratioRow n f x = excess n f x / (x : K) := by
  have : excess n f x / (x : K) = (x : K)⁻¹ * excess n f x := by grind
  rw [this, ← excess_eq, ← sum_scale]
  exact sum_congr fun t _ _ => by simp only [Field.div_eq_mul_inv]; generalize (x : K)⁻¹ = y; grind

theorem ratioRow_le (hx : 1 ≤ x) : ratioRow n f x ≤ l ↔ excess n f x ≤ l * (x : K) := by
  rw [ratioRow_eq, div_le (cast_pos hx)]

/-- The last day up to `t` on which buying costs at most `limit`, or 0. -/
def lastWithin (n : Nat) (limit : K) : Nat → Nat
  | 0 => 0
  | t + 1 => if limit < ((n + t : Nat) : K) then lastWithin n limit t else t + 1

theorem lastWithin_le (limit : K) (m : Nat) : lastWithin n limit m ≤ m := by
  induction m <;> simp only [lastWithin] <;> grind

theorem lastWithin_lt {limit : K} {t m : Nat} (ht : 1 ≤ t) (hm : t ≤ m) :
    lastWithin n limit m < t ↔ limit < ((n + t - 1 : Nat) : K) := by
  induction m with
  | zero => omega
  | succ m ih =>
    have := lastWithin_le (n := n) limit m
    have below := (cast_le (K := K) (a := n + t - 1) (b := n + m)).mpr (by omega)
    rw [lastWithin]
    by_cases last : t = m + 1
    · rw [show n + t - 1 = n + m by omega]; split <;> simp only [*, iff_true, iff_false] <;> omega
    · split
      · exact ih (by omega)
      · generalize ((n + t - 1 : Nat) : K) = a, ((n + m : Nat) : K) = b at *; grind

/-- The bad interval I_γ(x) is the days after this one, up to `x` (Lemma 4). -/
def safeDay (n : Nat) (γ : K) (x : Nat) : Nat := lastWithin n (γ * (x : K)) x

theorem safeDay_le (n : Nat) (γ : K) (x : Nat) : safeDay n γ x ≤ x := lastWithin_le _ _

theorem bad_interval {t : Nat} (hγ : 1 ≤ γ) (hx : 1 ≤ x) (hn : x ≤ n) (ht : 1 ≤ t) :
    ratio n t x > γ ↔ safeDay n γ x < t ∧ t ≤ x := by
  rw [bad_iff hγ hx hn, and_comm]
  exact and_congr_left fun h => (lastWithin_lt ht h).symm

theorem bad_last_day (hγ : 1 ≤ γ) (hx : 1 ≤ x) (hn : x ≤ n) :
    ratio n x x > γ ↔ safeDay n γ x < x := by
  simp only [bad_interval hγ hx hn hx, Nat.le_refl, and_true]

theorem safeDay_grows (hγ : 1 ≤ γ) : safeDay n γ x ≤ safeDay n γ (x + 1) := by
  refine Nat.le_of_not_lt fun h => Nat.lt_irrefl (safeDay n γ x) ?_
  have hx := safeDay_le n γ x
  have := (lastWithin_lt (by omega) (by omega)).mp h
  refine (lastWithin_lt (by omega) hx).mpr ?_
  rw [Semiring.natCast_succ] at this
  generalize ((n + safeDay n γ x - 1 : Nat) : K) = a at *
  grind

theorem chanceAbove_eq (hγ : 1 ≤ γ) (hx : 1 ≤ x) (hn : x ≤ n) :
    chanceAbove n f γ x = sum x f - sum (safeDay n γ x) f := by
  rw [← sum_interval (safeDay_le n γ x) hn]
  exact sum_congr fun t ht _ => by simp only [bad_interval hγ hx hn ht]

/-! ## The greedy meets its lowest cap -/

theorem lowest_le (first : K) (others : List K) :
    lowest first others ≤ first ∧ ∀ a ∈ others, lowest first others ≤ a := by
  induction others <;> simp only [lowest, List.foldr] at * <;> grind

theorem lowest_mem (first : K) (others : List K) :
    lowest first others = first ∨ lowest first others ∈ others := by
  induction others <;> simp only [lowest, List.foldr] at * <;> grind

theorem greedyUpTo_length : (greedyUpTo n tails l x).length = x := by
  induction x <;> simp [greedyUpTo, *]

/-- Later days leave the earlier ones as they were. -/
theorem greedyUpTo_eq (t : Nat) : byDay (greedyUpTo n tails l x) t =
    if 1 ≤ t ∧ t ≤ x then greedyStep n tails l (byDay (greedyUpTo n tails l (t - 1))) t else 0 := by
  induction x with
  | zero => cases t <;> simp [greedyUpTo, byDay]
  | succ x ih =>
    have := greedyUpTo_length (n := n) (tails := tails) (l := l) (x := x)
    rw [greedyUpTo]
    cases t with
    | zero => simp [byDay]
    | succ t =>
      have grow (a : List K) (b : K) :
          byDay (a ++ [b]) (t + 1) = if t = a.length then b else byDay a (t + 1) := by
        simp only [byDay, List.getD_eq_getElem?_getD, List.getElem?_cons_succ]; grind
      simp only [grow, this, ih]; grind

/-- On day `x` the constraints hold for `g`, and one of them is tight. -/
structure Saturates (n : Nat) (tails : List (Tail K)) (l : K) (g : Nat → K) (x : Nat) : Prop where
  ratio : excess n g x ≤ l * (x : K)
  tail : ∀ c ∈ tails, safeDay n c.γ x < x → sum x g - sum (safeDay n c.γ x) g ≤ c.δ
  tight : excess n g x = l * (x : K) ∨
    ∃ c ∈ tails, safeDay n c.γ x < x ∧ sum x g - sum (safeDay n c.γ x) g = c.δ

theorem IsInstance.pos (hi : IsInstance n tails) : (0 : K) < (n : K) - 1 := by
  have := (cast_lt (K := K)).mpr (show 1 < n from hi.1)
  rw [Semiring.natCast_one] at this; grind

theorem step_saturates (hi : IsInstance n tails) (hx : x < n) (zero : f (x + 1) = 0)
    (same : ∀ t, 1 ≤ t → t ≤ x → f t = g t) (step : g (x + 1) = greedyStep n tails l f (x + 1)) :
    Saturates n tails l g (x + 1) := by
  have totals {a : Nat} (h : a ≤ x) : sum a f = sum a g := sum_congr (by grind)
  have ratioCap : ((n : K) - 1) * (((x + 1 : Nat) : K) / ((n : K) - 1) * (l - ratioRow n f (x + 1)))
      = l * ((x + 1 : Nat) : K) - excess n g x + sum x g := by
    have := hi.pos
    have := cast_pos (K := K) (Nat.succ_pos x)
    rw [ratioRow_eq, excess_succ, excess_congr same, totals (Nat.le_refl x), zero]
    generalize ((x + 1 : Nat) : K) = y at *
    grind
  have tailCap (c) (hc : c ∈ tails) (bad : safeDay n c.γ (x + 1) < x + 1) :
      chanceAbove n f c.γ (x + 1) = sum x g - sum (safeDay n c.γ (x + 1)) g := by
    rw [chanceAbove_eq (hi.2 c hc).1 (by omega) hx, sum, zero, totals (Nat.le_refl x),
      totals (Nat.le_of_lt_succ bad)]
    grind
  have counts (c) (hc : c ∈ tails) := bad_last_day (hi.2 c hc).1 (Nat.succ_pos x) hx
  unfold greedyStep at step
  generalize ((x + 1 : Nat) : K) / ((n : K) - 1) * (l - ratioRow n f (x + 1)) = first at *
  generalize hothers : List.map _ _ = others at step
  have mem (a) : a ∈ others ↔
      ∃ c ∈ tails, ratio n (x + 1) (x + 1) > c.γ ∧ c.δ - chanceAbove n f c.γ (x + 1) = a := by
    simp [← hothers, and_assoc]
  obtain ⟨belowFirst, belowOthers⟩ := step ▸ lowest_le first others
  refine ⟨?_, fun c hc bad => ?_, ?_⟩
  · have := scale_le belowFirst (Std.le_of_lt hi.pos)
    rw [excess_succ]; generalize ((x + 1 : Nat) : K) = y at *; clear mem counts tailCap; grind
  · have := belowOthers _ ((mem _).mpr ⟨c, hc, (counts c hc).mpr bad, rfl⟩)
    rw [tailCap c hc bad] at this
    rw [sum]; grind only
  · rcases step ▸ lowest_mem first others with h | h
    · left; rw [excess_succ, h, ratioCap]; grind only
    · obtain ⟨c, hc, bad, h⟩ := (mem _).mp h
      have bad := (counts c hc).mp bad
      refine .inr ⟨c, hc, bad, ?_⟩
      rw [sum, ← h, tailCap c hc bad]; grind only

theorem greedy_saturates (hi : IsInstance n tails) (l : K) (hx : x < n) :
    Saturates n tails l (greedy n tails l) (x + 1) := by
  apply step_saturates (f := byDay (greedyUpTo n tails l x)) hi hx
  · rw [greedyUpTo_eq, if_neg (by omega)]
  · intro t _ _
    rw [greedy, greedyUpTo_eq, greedyUpTo_eq (x := n), if_pos (by omega), if_pos (by omega)]
  · rw [greedy, greedyUpTo_eq, if_pos (by omega)]; rfl

/-! ## It is feasible, and never behind -/

/-- The constraints of day `x` hold for the greedy, including those of tails with no bad day. -/
theorem greedy_fits (hi : IsInstance n tails) (l : K) (hx : x ≤ n) :
    excess n (greedy n tails l) x ≤ l * (x : K) ∧
    ∀ c ∈ tails, sum x (greedy n tails l) - sum (safeDay n c.γ x) (greedy n tails l) ≤ c.δ := by
  constructor
  · cases x with
    | zero => rw [excess_zero, Semiring.natCast_zero]; grind
    | succ x => exact (greedy_saturates hi l hx).ratio
  · intro c hc
    rcases Nat.eq_or_lt_of_le (safeDay_le n c.γ x) with same | bad
    · have := (hi.2 c hc).2
      rw [same]; grind only
    · cases x with
      | zero => omega
      | succ x => exact (greedy_saturates hi l hx).tail c hc bad

/-- Yesterday's constraints held, and today's are looser, so no cap is negative. -/
theorem greedy_nonneg (hi : IsInstance n tails) (hl : 0 ≤ l) :
    ∀ t, 1 ≤ t → t ≤ n → 0 ≤ greedy n tails l t := by
  intro t
  induction t using Nat.strongRecOn with | _ t ih => ?_
  intro ht hn
  obtain ⟨x, rfl⟩ : ∃ x, t = x + 1 := ⟨t - 1, by omega⟩
  have earlier (t) (h : 1 ≤ t) (hx : t ≤ x) := ih t (by omega) h (by omega)
  obtain ⟨ratio, tail⟩ := greedy_fits hi l (Nat.le_of_lt hn)
  rcases (greedy_saturates hi l hn).tight with tight | ⟨c, hc, bad, tight⟩
  · have := sum_nonneg earlier
    rw [excess_succ, Semiring.natCast_succ] at tight
    exact cancel_le hi.pos (by grind only)
  · have := tail c hc
    have := sum_grows (safeDay_grows (n := n) (x := x) (hi.2 c hc).1)
      fun t h _ => earlier t h (by omega)
    rw [sum] at tight; grind only

theorem greedy_feasible (hi : IsInstance n tails) (hl : 0 ≤ l) :
    FeasibleLP n tails l (greedy n tails l) := by
  refine ⟨greedy_nonneg hi hl, fun c hc x hx hn => ?_, fun x hx hn => ?_⟩
  · rw [chanceAbove_eq (hi.2 c hc).1 hx hn]; exact (greedy_fits hi l hn).2 c hc
  · rw [ratioRow_le hx]; exact (greedy_fits hi l hn).1

theorem greedy_leads (hi : IsInstance n tails) (hf : FeasibleLP n tails l f) :
    ∀ x, x ≤ n → sum x f ≤ sum x (greedy n tails l) := by
  intro x
  induction x using Nat.strongRecOn with | _ x ih => ?_
  intro hn
  cases x with
  | zero => exact Std.le_refl _
  | succ x =>
    rcases (greedy_saturates hi l hn).tight with tight | ⟨c, hc, bad, tight⟩
    · have row := (ratioRow_le (Nat.succ_pos x)).mp (hf.2.2 _ (Nat.succ_pos x) hn)
      have := sum_le_sum (n := x) fun j _ hj => ih j (by omega) (by omega)
      rw [← tight, excess, excess, sum.eq_2 (fun j => sum j f),
        sum.eq_2 fun j => sum j (greedy n tails l)] at row
      exact cancel_le hi.pos (by grind only)
    · have row := hf.2.1 c hc _ (Nat.succ_pos x) hn
      rw [chanceAbove_eq (hi.2 c hc).1 (Nat.succ_pos x) hn] at row
      have := ih _ bad (by omega)
      grind only

end SkiRental
