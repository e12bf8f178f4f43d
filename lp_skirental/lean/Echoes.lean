import Greedy
import Growth
/-! # Theorem 1 for several tails

The greedy is below the classical totals, and each tail's constraint takes it one step back. So it is
below every echo. On each day one of its constraints is tight, and the least echo meets that too. -/
namespace SkiRental
open Lean.Grind Std
attribute [local instance] Semiring.natCast
set_option linter.unusedSectionVars false
variable {K : Type} [Field K] [LE K] [LT K] [IsLinearOrder K] [LawfulOrderLT K] [OrderedRing K]
  [DecidableLT K]
variable {n x : Nat} {tails : List (Tail K)} {l h : K} {H : Nat → K}

/-- An echo's step back is to the tail's last safe day. -/
theorem eq_safeDay {γ : K} {a : Nat} (hγ : 1 ≤ γ) (hn : x ≤ n) (ha : a < x)
    (bad : ∀ t, 1 ≤ t → t ≤ x → (ratio n t x > γ ↔ a < t)) : a = safeDay n γ x := by
  have same (t) (ht : 1 ≤ t) (hx : t ≤ x) :=
    (bad t ht hx).symm.trans (bad_interval hγ (by omega) hn ht)
  have := same (a + 1) (by omega) ha
  have := same a
  omega

theorem Echo.step (hi : IsInstance n tails) (hn : x ≤ n) {c : Tail K} (hc : c ∈ tails)
    (counts : safeDay n c.γ x < x) (echo : Echo n tails l (safeDay n c.γ x) h) :
    Echo n tails l x (c.δ + h) :=
  .back hc counts (fun t ht hx => by rw [bad_interval (hi.2 c hc).1 (by omega) hn ht]; omega) echo

theorem exists_least_echo (hi : IsInstance n tails) (l : K) :
    ∀ x, x ≤ n → ∃ least, Echo n tails l x least ∧ ∀ h, Echo n tails l x h → least ≤ h := by
  intro x
  induction x using Nat.strongRecOn with | _ x ih => ?_
  intro hn
  have among (some : List (Tail K)) (ours : ∀ c ∈ some, c ∈ tails) :
      ∃ least, Echo n tails l x least ∧ least ≤ l * (growth n ^ x - 1) ∧ ∀ c ∈ some,
        safeDay n c.γ x < x → ∀ h, Echo n tails l (safeDay n c.γ x) h → least ≤ c.δ + h := by
    induction some with
    | nil => exact ⟨_, .stop x, Std.le_refl _, nofun⟩
    | cons c rest others =>
      simp only [List.forall_mem_cons] at ours ⊢
      obtain ⟨least, echo, first, later⟩ := others ours.2
      by_cases counts : safeDay n c.γ x < x
      · obtain ⟨back, echoBack, lowest⟩ := ih _ counts (by omega)
        have rises (h) (echo : Echo n tails l (safeDay n c.γ x) h) : c.δ + back ≤ c.δ + h :=
          (OrderedAdd.add_le_right_iff _).mp (lowest h echo)
        rcases Std.le_total (a := least) (b := c.δ + back) with keep | swap
        · exact ⟨least, echo, first, fun _ h e => Std.le_trans keep (rises h e), later⟩
        · exact ⟨_, echoBack.step hi hn ours.1 counts, Std.le_trans swap first, fun _ => rises,
            fun d hd bad h e => Std.le_trans swap (later d hd bad h e)⟩
      · exact ⟨least, echo, first, fun bad => absurd bad counts, later⟩
  obtain ⟨least, echo, first, later⟩ := among tails fun _ => id
  refine ⟨least, echo, fun h other => ?_⟩
  cases other with
  | stop => exact first
  | back hc ha bad rest =>
    obtain rfl := eq_safeDay (hi.2 _ hc).1 hn ha bad
    exact later _ hc ha _ rest

theorem classical_excess (hn : 2 ≤ n) (x : Nat) :
    (n : K) * classical n l x - sum x (classical n l) = l * (x : K) := by
  induction x with
  | zero => rw [classical_zero, sum, Semiring.natCast_zero]; grind only
  | succ x ih =>
    have := classical_succ (l := l) hn x
    rw [sum, Semiring.natCast_succ]; grind only

theorem greedy_below_classical (hi : IsInstance n tails) (l : K) :
    ∀ x, x ≤ n → sum x (greedy n tails l) ≤ classical n l x := by
  intro x
  induction x using Nat.strongRecOn with | _ x ih => ?_
  intro hn
  cases x with
  | zero => exact Std.le_of_eq classical_zero.symm
  | succ x =>
    have fits := (greedy_fits hi l hn).1
    have := sum_le_sum (n := x) fun j _ hj => ih j (by omega) (by omega)
    rw [← classical_excess hi.1, excess, sum.eq_2 (classical n l),
      sum.eq_2 fun j => sum j (greedy n tails l)] at fits
    exact cancel_le hi.pos (by grind only)

theorem greedy_below_echo (hi : IsInstance n tails) (echo : Echo n tails l x h) (hn : x ≤ n) :
    sum x (greedy n tails l) ≤ h := by
  induction echo with
  | stop x => exact greedy_below_classical hi l x hn
  | back hc ha bad _ ih =>
    have fits := (greedy_fits hi l hn).2 _ hc
    have := ih (by omega)
    rw [← eq_safeDay (hi.2 _ hc).1 hn ha bad] at fits
    grind only

theorem sum_differences (zero : H 0 = 0) (x : Nat) : (sum x fun t => H t - H (t - 1)) = H x := by
  induction x with
  | zero => exact zero.symm
  | succ x ih => rw [sum, ih, Nat.add_sub_cancel]; grind only

theorem least_echo_below_greedy (hi : IsInstance n tails)
    (least : ∀ x, x ≤ n → Echo n tails l x (H x) ∧ ∀ h, Echo n tails l x h → H x ≤ h) :
    ∀ x, x ≤ n → (∀ y, 1 ≤ y → y ≤ x → ratioRow n (fun t => H t - H (t - 1)) y ≤ l) →
      H x ≤ sum x (greedy n tails l) := by
  have zero : H 0 = 0 := by
    have echo := (least 0 (Nat.zero_le n)).1
    generalize H 0 = h at echo
    cases echo with
    | stop => exact classical_zero
    | back _ before => omega
  intro x
  induction x using Nat.strongRecOn with | _ x ih => ?_
  intro hn meets
  have earlier (j) (hj : j < x) := ih j hj (by omega) fun y hy hle => meets y hy (by omega)
  cases x with
  | zero => exact Std.le_of_eq zero
  | succ x =>
    rcases (greedy_saturates hi l hn).tight with tight | ⟨c, hc, bad, tight⟩
    · have fits := (ratioRow_le (Nat.succ_pos x)).mp (meets _ (Nat.succ_pos x) (Nat.le_refl _))
      have := sum_le_sum (n := x) fun j _ hj => earlier j (by omega)
      simp only [← tight, excess, sum_differences zero] at fits
      rw [sum.eq_2 fun j => H j, sum.eq_2 fun j => sum j (greedy n tails l)] at fits
      exact cancel_le hi.pos (by grind only)
    · have := (least _ hn).2 _ ((least (safeDay n c.γ (x + 1)) (by omega)).1.step hi hn hc bad)
      have := earlier _ bad
      grind only

theorem greedy_is_least_echo : SeveralTails K := by
  intro n tails l hi
  have each (x) : ∃ h, x ≤ n → Echo n tails l x h ∧ ∀ h', Echo n tails l x h' → h ≤ h' := by
    by_cases hn : x ≤ n
    · exact (exists_least_echo hi l x hn).imp fun _ least _ => least
    · exact ⟨0, fun h => absurd h hn⟩
  obtain ⟨H, least⟩ := Classical.axiomOfChoice each
  refine ⟨H, least, fun x hn => ?_⟩
  have below := greedy_below_echo hi (least x hn).1 hn
  exact ⟨below, fun meets => Std.le_antisymm below (least_echo_below_greedy hi least x hn meets)⟩

end SkiRental
