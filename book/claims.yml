# The papers' claims, in our own words, under the name of each paper. Write a criterion before
# running its test, and never move one towards agreement.
#
#   claim        One sentence.
#   where        The paper's figure or section.
#   paper_value  What the paper reports, as text.
#   evidence     real: about brains or instruments, and so decided by recordings alone.
#                emergent: about a method or physics, and decided by simulation.
#                untested: we have no test. The note says why, and the entry stops here.
#   result       The measure's name in what the paper's `measures` gives,
#   measure      and what it is.
#   agrees       The range, {min: ..., max: ...}, in which the whole 95% interval must lie.
#   control      Data on which it must not agree. benchmarks/audit/criteria.py makes them.
#   revised      true if the criterion was set or changed after a result on these data was seen.
#   chapter      Where it is judged, through record(measures=...),
#   recordings   and on which data set. Without a chapter: what a cohort would need.
#   expected     The verdict for which the prose was written. --strict fails on any other.
#   quick        false if the scale "quick" has too little data to be held to that verdict.
#   check        The chapter that applies the same criterion to a simulation in which the effect was
#                planted, and what is expected there. It is never a verdict on the paper.
#   note         What the test can and cannot show.

Hipp 2012:
  - claim: Orthogonalising shrinks a true correlation by a factor of about 0.577.
    where: Online Methods
    paper_value: "0.577"
    evidence: emergent
    result: shrinkage
    measure: The factor, for rhythms whose log amplitude has an SD of 0.2 or 0.5
    agrees: {min: 0.55, max: 0.61}
    control: plain correlation in its place
    revised: true
    chapter: hipp2012/orthogonalization
    expected: inconclusive
    note: It is exactly 1/√3 in the limit of no modulation, and grows with the depth.
  - claim: Orthogonalising leaves no false power correlation from leakage.
    where: Results
    paper_value: None is left
    evidence: emergent
    result: left_over
    measure: The rescaled correlation of two independent rhythms that leak by 0.5, at the same depths
    agrees: {min: -0.02, max: 0.02}
    control: plain correlation in its place
    revised: true
    chapter: hipp2012/orthogonalization
    expected: differs
    note: >-
      For steady sources nothing is left, and the blob around a seed does vanish, as the paper
      shows. In real EEG, what is left is a small part of the coupling. We have not seen the paper's
      supplementary simulations.
  - claim: Plain power correlation is ruled by the distance from the seed.
    where: Figure 1b
    paper_value: An unstructured decay with distance
    evidence: real
    result: plain_decay
    measure: The share of the variance of a person's plain correlations at 16 Hz that distance explains
    agrees: {min: 0.5}
    control: orthogonalised correlation in its place
    revised: true
    <<: &hipp_on_eegmat {chapter: hipp2012/real_eeg, recordings: eegmat}
    expected: inconclusive
    quick: false
  - claim: Orthogonalised correlation is strongest for carriers of 8 to 32 Hz.
    where: Results and Figure 2a
    paper_value: 8–32 Hz
    evidence: real
    result: band_advantage
    measure: The mean correlation beyond the leakage null at those carriers, minus that at the others
    agrees: {min: 0.01}
    control: &uncoupled people without coupling
    revised: true
    <<: *hipp_on_eegmat
    expected: agrees
    quick: false
    note: The filters of these recordings stop us at 32 Hz, so a higher peak would be missed.
    check: {chapter: hipp2012/seed_networks, expected: agrees}
  - claim: The mean correlation at 16 Hz is about 0.07.
    where: Results
    paper_value: 0.069 ± 0.060
    evidence: real
    result: mean_at_16
    measure: The mean over all pairs of sources
    agrees: {min: 0.035, max: 0.138}
    control: *uncoupled
    <<: *hipp_on_eegmat
    expected: agrees
    quick: false
    note: The criterion is a factor of two either way, since EEG with 19 channels leaks more than MEG.
  - claim: The mean correlation is above zero at every carrier.
    where: Results
    paper_value: p < 0.05 from 2 to 128 Hz
    evidence: real
    result: least_excess
    measure: The mean correlation beyond the leakage null, at the carrier where that is least
    agrees: {min: 0}
    control: *uncoupled
    revised: true
    <<: *hipp_on_eegmat
    expected: inconclusive
    quick: false
    note: Leftover leakage alone is above zero, so we subtract it. Tested up to 32 Hz.
  - &homologues
    claim: At 16 Hz, the two auditory cortices correlate above their brain average.
    where: Figure 2b
    paper_value: p < 0.05
    evidence: real
    result: auditory_pair
    measure: The pair's correlation minus its seeds' brain average, both beyond the leakage null
    agrees: {min: 0}
    control: *uncoupled
    revised: true
    chapter: hipp2012/real_eeg
    recordings: eegmmidb
    expected: inconclusive
    quick: false
    note: With 64 electrodes, closed eyes and the minimum norm, where the paper has a beamformer.
    check: {chapter: hipp2012/seed_networks, expected: agrees}
  - <<: *homologues
    claim: At 16 Hz, the two somatosensory cortices correlate above their brain average.
    where: Figure 2c
    result: somatosensory_pair
  - <<: *homologues
    claim: At 16 Hz, the two visual cortices correlate above their brain average.
    where: Figure 2d
    result: visual_pair
    note: These seeds are only 37 mm apart, where the null does not remove all the leakage.
  - claim: Power co-varies slowly, over several seconds.
    where: Figure 2e
    paper_value: Strongest for the slowest fluctuations
    evidence: real
    result: slow_advantage
    measure: The homologous pairs' co-variation up to 0.2 Hz minus that above 0.5 Hz, beyond the null
    agrees: {min: 0}
    control: *uncoupled
    <<: *hipp_on_eegmat
    expected: agrees
    quick: false
    check: {chapter: hipp2012/seed_networks, expected: agrees}
  - claim: Some co-variation reaches above 1 Hz.
    where: Figure 2e
    paper_value: Significant to above 1 Hz
    evidence: real
    result: fast_covariation
    measure: The same pairs' co-variation from 1 to 1.6 Hz, beyond the leakage null
    agrees: {min: 0}
    control: *uncoupled
    <<: *hipp_on_eegmat
    expected: inconclusive
    quick: false
    note: The paper compares with the brain average. Phase coupling with a lag would count here too.
  - claim: Degree in the alpha and beta range grows from the front of the brain to the back.
    where: Figure 4b
    paper_value: A strong gradient
    evidence: real
    result: posterior_gradient
    measure: The correlation of the group's degree from 8 to 32 Hz with distance towards the back
    agrees: {min: 0.3}
    control: *uncoupled
    revised: true
    <<: *hipp_on_eegmat
    expected: agrees
    quick: false
    note: Alpha power has the same gradient.
  - &hubs
    claim: The hub for alpha and beta is the lateral parietal cortex.
    where: Figures 4 and 6
    paper_value: (−39, −54, 32) and (46, −45, 39)
    evidence: real
    result: LPC_hub_error
    measure: Millimetres from the peak of the group's degree to the nearer of the paper's two hubs
    agrees: {max: 20}
    control: *uncoupled
    <<: *hipp_on_eegmat
    expected: inconclusive
    quick: false
    check: {chapter: hipp2012/hubs, expected: [agrees, inconclusive]}
  - <<: *hubs
    claim: The hub for theta is the medial temporal lobe.
    where: Figure 6
    paper_value: (−20, −40, −10) and (40, −40, 0)
    result: MTL_hub_error
    check:
      chapter: hipp2012/hubs
      expected: [inconclusive, differs]
      note: The book's simulated cohort is too small to place this deep hub.
  - <<: *hubs
    claim: The hub for low gamma is the sensorimotor cortex.
    where: Figure 6
    paper_value: (−40, −40, 60) and (40, −30, 50)
    result: sensorimotor_hub_error
  - claim: Hubs are not simply the places with the most power.
    where: Discussion
    paper_value: Their maps differ substantially
    evidence: real
    result: degree_beyond_power
    measure: Of the pattern of degree from 8 to 23 Hz that people share, the part that power leaves
    agrees: {min: 0.25}
    control: *uncoupled
    revised: true
    <<: *hipp_on_eegmat
    expected: inconclusive
    quick: false
    check: {chapter: hipp2012/hubs, expected: [agrees, inconclusive]}
  - claim: Normalised betweenness reveals further hubs in prefrontal and temporal cortex, at 16 Hz.
    where: Figure 4e–f
    paper_value: Five more hubs
    evidence: untested
    note: It needs a large cohort of resting MEG and hours of computing. The chapter on hubs has the steps.

Siems 2016:
  - claim: In EEG, power correlations are strongest from 8 to 32 Hz.
    where: Figure 1b
    paper_value: A peak at about 16 Hz
    evidence: real
    result: eeg_band_advantage
    measure: The mean correlation at those carriers, minus that at the others
    agrees: {min: 0.01}
    control: *uncoupled
    revised: true
    <<: &siems_on_eegmmidb {chapter: siems2016/real_eeg, recordings: eegmmidb}
    expected: agrees
    quick: false
  - claim: From 8 to 32 Hz, nearly every seed of the EEG has a reliable pattern.
    where: Figure 6b
    paper_value: Over 95% of the brain
    evidence: real
    result: reliable_share
    measure: The share of seeds whose pattern is reliable across people
    agrees: {min: 0.9}
    control: *uncoupled
    <<: *siems_on_eegmmidb
    expected: inconclusive
    quick: false
  - claim: From 8 to 16 Hz, EEG's degree peaks in the parietal cortex.
    where: Figure 7
    paper_value: Both posterior parietal cortices
    evidence: real
    result: parietal_lead
    measure: The parietal lobe's degree minus that of the highest other lobe, in percentage points
    agrees: {min: 0}
    control: *uncoupled
    <<: *siems_on_eegmmidb
    expected: inconclusive
    quick: false
  - claim: From 32 Hz up, EEG's hubs lie next to the muscles of the forehead and the temples.
    where: Figure 7
    paper_value: Anterior frontal and temporal
    evidence: real
    result: muscle_hubs
    measure: The degree in the temporal lobes and in front of y = 30 mm, over the brain's mean
    agrees: {min: 1.2}
    control: &noise white noise at the sensors
    <<: *siems_on_eegmmidb
    expected: inconclusive
    quick: false
  - &of_both
    claim: In MEG and EEG alike, power correlations are strongest from 8 to 32 Hz.
    where: Figure 1
    paper_value: A peak at about 16 Hz
    evidence: real
    result: both_band_advantage
    measure: The mean correlation at those carriers minus that at the others, in the poorer modality
    agrees: {min: 0.01}
    control: *uncoupled
    revised: true
    recordings: &simultaneous a cohort with MEG and EEG, recorded at once
    check: {chapter: siems2016/meg_versus_eeg, expected: agrees}
  - <<: *of_both
    claim: The group's seed maps at 16 Hz agree between MEG and EEG.
    where: Figures 3 and 4
    paper_value: r from 0.80 to 0.89
    result: map_agreement
    measure: The correlation of the two groups' standardised maps, over the five seeds
    agrees: {min: 0.75}
    revised: false
    check: {chapter: siems2016/meg_versus_eeg, expected: [agrees, inconclusive]}
  - <<: *of_both
    claim: Homologous areas stand out more in MEG than in EEG.
    where: Figure 1c and d
    paper_value: Higher z-scores from 8 to 32 Hz
    result: z_advantage
    measure: Their standardised correlation from 8 to 32 Hz, in MEG minus in EEG
    agrees: {min: 0}
    revised: false
    note: As the authors say, this compares 275 sensors with 64 as much as MEG with EEG.
    check: {chapter: siems2016/meg_versus_eeg, expected: [agrees, inconclusive]}
  - <<: *of_both
    claim: Below 32 Hz, MEG's correlations are more skewed than EEG's.
    where: Figure 2b
    paper_value: p < 0.05
    result: skewness_advantage
    measure: The skewness over all pairs of sources, in MEG minus in EEG
    agrees: {min: 0}
    revised: false
  - <<: *of_both
    claim: People with strong correlations in MEG have strong ones in EEG.
    where: Figure 2a
    paper_value: Significant from 8 to 32 Hz
    result: across_subjects
    measure: The correlation over people of their brain averages from 8 to 32 Hz
    agrees: {min: 0}
    revised: false
    check: {chapter: siems2016/meg_versus_eeg, expected: [agrees, inconclusive]}
  - <<: *of_both
    claim: Corrected for noise, MEG and EEG show the same patterns from 8 to 32 Hz.
    where: Figure 6a
    paper_value: Close to 1
    result: corrected
    measure: Their corrected similarity, averaged over the carriers that have a reliable pattern
    agrees: {min: 0.9, max: 1.1}
    revised: false
    note: This is the paper's main conclusion.
    check: {chapter: siems2016/attenuation, expected: [agrees, inconclusive]}
  - <<: *of_both
    claim: Above 32 Hz, the corrected similarity is lower.
    where: Figure 6a
    paper_value: About 0.8 (0.70 to 0.98)
    result: gamma_drop
    measure: The corrected similarity from 8 to 32 Hz, minus that above
    agrees: {min: 0.1}
    revised: false
    check:
  - <<: *of_both
    claim: With the muscle components left in, it is lower still.
    where: Figure 6a
    paper_value: About 0.6, against 0.8
    result: muscle_drop
    measure: The corrected similarity above 32 Hz after cleaning, minus that with the muscle left in
    agrees: {min: 0.1}
    revised: false
    note: The command cleans only once. In Python, siems2016.recorded_study gives both versions.
    check: {chapter: siems2016/attenuation, expected: [agrees, inconclusive]}

Muthuraman 2015:
  - claim: RPDC recovers the edges of both five-node simulations.
    where: Section 2.9
    paper_value: 8 and 6 edges
    evidence: emergent
    result: wrong_edges
    measure: Missed and false edges in both systems together, as the median of nine runs
    agrees: {max: 0}
    control: mislabelled nodes
    chapter: muthuraman2015/rpdc
    expected: agrees
    note: From the nodes' own signals, for 100 s. Noise and the head add errors.
  - claim: Scalp power is higher with the eyes closed in all five bands.
    where: Section 3.1 and Figure 1
    paper_value: Significant in every band
    evidence: real
    result: least_power_rise
    measure: The rise in decibels over all sensors, in the band where it is least
    agrees: {min: 0}
    control: *noise
    <<: &muthuraman_on_eegmmidb {chapter: muthuraman2015/eyes_open_closed, recordings: eegmmidb}
    expected: inconclusive
    note: >-
      Open eyes add steady muscle activity, which our automatic cleaning leaves in. The paper's
      recordings were screened by eye.
  - claim: Occipital alpha is stronger with the eyes closed.
    where: Section 3.4
    paper_value: A power ratio above 1
    evidence: real
    result: occipital_rise
    measure: Its rise in decibels, at the sensors over the back of the head
    agrees: {min: 1}
    control: *noise
    revised: true
    <<: *muthuraman_on_eegmmidb
    expected: agrees
  - &first_sources
    claim: With the eyes closed, the strongest alpha source is parietal.
    where: Figure 3
    paper_value: Parietal cortex and precuneus
    evidence: real
    result: alpha_closed
    measure: The share of people whose first source lies in the paper's lobe, by the atlas
    agrees: {min: 0.5}
    control: *noise
    revised: true
    <<: *muthuraman_on_eegmmidb
    expected: inconclusive
    note: >-
      We chose the grid of grey matter and our depth correction after seeing these recordings. Over
      the whole skull, most of our first sources lie in the cerebellum.
  - <<: *first_sources
    claim: With the eyes open, the strongest alpha source is occipital.
    where: Figure 4
    paper_value: Area 17
    result: alpha_open
    note: ""
  - <<: *first_sources
    claim: With the eyes closed, the other four bands are strongest in the lobes that the paper names.
    paper_value: Frontal, cingulate, occipital and frontal, from delta to gamma
    result: other_bands_closed
    measure: The share of a person's four first sources that lie in the paper's lobe
    revised: false
    note: ""
  - <<: *first_sources
    claim: With the eyes open, those four bands are strongest in the lobes that the paper names.
    where: Figure 4
    paper_value: Frontal, frontal, cingulate and occipital
    result: other_bands_open
    measure: The share of a person's four first sources that lie in the paper's lobe
    revised: false
    note: ""
  - claim: Every band has a network of at least three coherent sources.
    where: Figure 3
    paper_value: Three to six sources
    evidence: real
    result: networks_in_every_band
    measure: The share of people with three or more when the eyes are closed, in the poorest band
    agrees: {min: 0.5}
    control: *uncoupled
    <<: *muthuraman_on_eegmmidb
    expected: inconclusive
    note: Our search counts only coherence with a lag.
  - claim: The alpha network includes the thalamus.
    where: Figure 3
    paper_value: The fifth of five sources
    evidence: real
    result: thalamic_share
    measure: The share of people with a source within 20 mm of either thalamus, with closed eyes
    agrees: {min: 0.5}
    control: *uncoupled
    <<: *muthuraman_on_eegmmidb
    expected: inconclusive
  - claim: EEG, MEG and both together find the same network.
    where: Abstract and Section 3.2
    paper_value: Similar networks
    evidence: real
    result: same_network
    measure: The lowest correlation between two modalities' group maps of the further alpha sources
    agrees: {min: 0.7}
    control: *uncoupled
    recordings: *simultaneous
    check: {chapter: muthuraman2015/fusion, expected: [agrees, inconclusive]}
  - claim: EEG, MEG and both together give the same directions of flow.
    where: Section 3.3
    paper_value: No difference
    evidence: real
    result: same_directions
    measure: The share of the first alpha source's links whose stronger direction is the same in all
    agrees: {min: 0.8}
    control: flow that each instrument turns at random
    recordings: *simultaneous
    check: {chapter: muthuraman2015/fusion, expected: [agrees, inconclusive]}
  - &rankings
    claim: Coherence is highest in EEG, then in both together, then in MEG.
    where: Table 1
    paper_value: 0.25, 0.21 and 0.17 in alpha
    evidence: real
    result: coherence_order
    measure: The smaller of the two steps in decibels, at the joined array's alpha sources
    agrees: {min: 0}
    control: the instruments' names shuffled
    revised: true
    recordings: *simultaneous
    note: A ranking of instruments depends on their noise, which a simulation can only assume.
  - <<: *rankings
    claim: RPDC is highest in both together, then in EEG, then in MEG.
    paper_value: 0.20, 0.15 and 0.13 in alpha
    result: rpdc_order
    note: ""
  - <<: *rankings
    claim: Source power is highest in both together, then in EEG, then in MEG.
    where: Figure 2
    paper_value: In every band but beta
    result: power_order
    measure: The smaller of the two steps in decibels, for alpha at the paper's parietal landmark
    note: In EEG, power in physical units scales with the conductivities that are assumed.
  - <<: *rankings
    claim: The sources' power ratio is highest in both together, then in EEG, then in MEG.
    where: Section 3.4
    paper_value: p ≤ 0.006
    result: ratio_order
    measure: The smaller of the two steps in decibels, for closed over open eyes at that landmark
    recordings: a cohort with MEG and EEG, recorded at once, with the eyes closed and open
    note: ""
  - <<: *rankings
    claim: Sources are most focal when EEG and MEG are joined.
    where: Section 3.4
    paper_value: Fewest voxels in every band
    result: joined_focus
    measure: By how many decibels the better single modality has more voxels in a source
    note: We count the significant voxels above half of each peak.
  - claim: EEG has more spectral power than MEG.
    where: Figure 1
    paper_value: In every band with the eyes closed
    evidence: untested
    note: Volts and teslas cannot be ranked. The order changes with the choice of units.

Coquelet 2020:
  - claim: EEG has fewer spatial degrees of freedom than MEG.
    where: Table 1
    paper_value: 55 for MEG, 32 for the BEM and 29 for the FEM
    evidence: emergent
    result: rank_ratio
    measure: The larger of the two EEG ranks, over the MEG's
    agrees: {max: 0.8}
    control: the MEG against itself
    revised: true
    chapter: coquelet2020/head_models
    expected: agrees
    note: The paper gives no cut-off, so only the ratio can be compared.
  - claim: States of the two EEG head models pair well.
    where: Figures 6 and 7
    paper_value: Most states have a partner
    evidence: emergent
    result: eeg_paired_share
    measure: The share of the BEM's states, in both bands, that have a partner in the FEM
    agrees: {min: 0.5}
    control: windows from two different recordings
    chapter: coquelet2020/dynamic_states
    expected: agrees
    quick: false
    note: The two share one recording and its noise, so they pair even where there are no states.
  - claim: The connectome is strongest among parietal, occipital and cingulate areas.
    where: Section 3.2 and Figure 2
    paper_value: In both bands, with MEG and with EEG
    evidence: real
    result: posterior_peak
    measure: The mean of those edges over that of all, in the band where it is lower
    agrees: {min: 1.05}
    control: *uncoupled
    <<: &coquelet_on_eegmat {chapter: coquelet2020/real_eeg, recordings: eegmat}
    expected: agrees
    quick: false
  - claim: The skull's conductivity hardly changes the EEG connectome.
    where: Section 3.2
    paper_value: R ≥ 0.99
    evidence: real
    result: skull_similarity
    measure: The correlation of group connectomes with skulls of 0.006 and 0.01 S/m, in the poorer band
    agrees: {min: 0.98}
    control: the second connectome from other recordings
    <<: *coquelet_on_eegmat
    expected: agrees
    quick: false
  - claim: Resting connectivity changes between patterns that last.
    where: Sections 2.7 and 3.3
    paper_value: The premise of its states
    evidence: real
    result: lasting
    measure: Persistence over 10 to 15 s, minus that of shuffled blocks, in the band where it is lower
    agrees: {min: 0}
    control: *uncoupled
    revised: true
    <<: *coquelet_on_eegmat
    expected: inconclusive
    quick: false
    note: >-
      The group beats its shuffles in both bands, but people differ too much for the interval in
      one of them. Anything that lasts would count, such as drowsiness.
  - claim: There are 7 to 10 states.
    where: Table 2
    paper_value: 7 to 10
    evidence: untested
    note: >-
      The elbow gives as many in our recordings, in their stationary surrogates and in noise. A count
      that cannot come out otherwise is no evidence for the claim, and none against it.
  - &meg_and_eeg
    claim: MEG and EEG show similar sensorimotor, auditory and visual networks.
    where: Figure 1
    paper_value: R ≥ 0.54
    evidence: real
    result: sensory_similarity
    measure: The lowest correlation between MEG and EEG of the three group maps
    agrees: {min: 0.5}
    control: *uncoupled
    recordings: *simultaneous
    check: {chapter: coquelet2020/head_models, expected: [agrees, inconclusive]}
  - <<: *meg_and_eeg
    claim: MEG and EEG disagree about the fronto-parietal network.
    paper_value: R ≤ 0.3
    result: fronto_parietal_similarity
    measure: The correlation between their group maps
    agrees: {max: 0.3}
    check:
  - <<: *meg_and_eeg
    claim: The static connectomes of MEG and EEG are similar.
    where: Figure 2
    paper_value: R ≥ 0.23
    result: connectome_similarity
    measure: The correlation between their group connectomes, in the poorer band
    agrees: {min: 0.23}
    note: Shared leakage also makes connectomes alike.
    check: {chapter: coquelet2020/static_connectomes, expected: agrees}
  - <<: *meg_and_eeg
    claim: Regional connectivity is stronger frontally in EEG, and at the back of the head in MEG.
    where: Figure 3
    paper_value: Significant edges in both places, in both bands
    result: front_back_contrast
    measure: MEG minus EEG at the back, less the same at the front, in the poorer band
    agrees: {min: 0}
    check:
  - <<: *meg_and_eeg
    claim: The distance to the sensors explains that contrast.
    where: Figure 5
    paper_value: No significant edge is left after regression
    result: left_by_distance
    measure: Of the contrast that people share, the part that the regression leaves
    agrees: {max: 0.1}
    revised: true
    check:
  - <<: *meg_and_eeg
    claim: Slow envelopes agree better between MEG and EEG than fast ones.
    where: Figure 8
    paper_value: In every lobe, p < 0.0001
    result: slow_advantage
    measure: The smallest gain in Fisher's z from 10 Hz to 1 Hz, over lobes and bands
    agrees: {min: 0}
    control: *noise
    check: {chapter: coquelet2020/static_connectomes, expected: agrees}
  - <<: *meg_and_eeg
    claim: States of MEG and EEG pair poorly in time.
    where: Figures 6 and 7
    paper_value: At most 2 of 8 MEG states have a partner
    result: paired_share
    measure: The share of the MEG's states with a partner in the EEG, if patterns last in both
    agrees: {max: 0.25}
    revised: true
    note: Without any states, the two would pair poorly as well.
    check:
  - claim: EEG needs a five-tissue head model to show the default-mode network.
    where: Figure 1
    paper_value: R with MEG of 0.75 for the FEM, and −0.18 or less for the BEM
    evidence: untested
    note: >-
      It needs a five-tissue model of each person's own head, and ours is of the template. A
      simulation may favour whichever model made its data.

Huang 2018:
  - &simulated
    claim: REST is closest to the infinity reference on all three metrics, at every sparsity and SNR.
    where: Figure 6
    paper_value: In every case
    evidence: emergent
    result: lead
    measure: REST's smallest lead over a rival, as a share of the rival's distance, in 100 dipole pairs
    agrees: {min: 0}
    control: REST and an ear reference swapped
    revised: true
    chapter: huang2018/topographies
    expected: agrees
    note: As in the paper, REST is given the very head that made the data, which is its best case.
  - <<: *simulated
    claim: REST's advantage over each other reference is significant on every metric.
    where: Statistical comparisons of sFCT on 20 dipolar pairs
    paper_value: p < 0.001
    result: lead_in_twenty
    measure: The same lead in 20 pairs at an SNR of 1, with Bonferroni's correction of the interval
    note: ""
    expected: inconclusive
  - <<: *simulated
    claim: REST's Hamming distance from infinity is no more than about half the average reference's.
    where: Figure 5A
    paper_value: "0.49"
    result: hamming_ratio
    measure: The ratio of the two mean distances, in 20 pairs at an SNR of 1
    agrees: {max: 0.6}
    note: ""
    expected: inconclusive
  - <<: *simulated
    claim: The average, linked and left references share hardly any edges with infinity.
    where: Figure 5C
    paper_value: Below 0.1, against 0.40 for REST
    result: best_rival_overlap
    measure: The largest of their three mean overlap rates, in the same 20 pairs
    agrees: {max: 0.1}
    note: ""
    expected: inconclusive
  - <<: *simulated
    claim: At an SNR of 5, REST's relative error is almost zero.
    where: Figure 6H
    paper_value: "0.002"
    result: error_at_5
    measure: Its mean over 100 pairs
    agrees: {max: 0.01}
    note: ""
    expected: inconclusive
  - <<: *simulated
    claim: As the SNR rises, overlap with infinity rises for REST and falls for the other references.
    where: Figure 6C, F and I
    paper_value: All four references
    result: overlap_trend
    measure: The smallest of the four changes in that direction, from an SNR of 1 to 5
    control: one SNR throughout
    note: ""
    expected: inconclusive
  - <<: *simulated
    claim: As the SNR rises, the relative error of the other references falls.
    where: Figure 6B, E and H
    paper_value: All three
    result: rival_error_trend
    measure: The largest of their three changes, from an SNR of 1 to 5
    agrees: {max: 0}
    control: one SNR throughout
    note: ""
    expected: differs
  - <<: *simulated
    claim: Of the four references, REST is closest to MEG.
    where: Figure 7
    paper_value: At every sparsity and SNR
    result: lead_to_meg
    measure: REST's smallest lead over a rival against MEG, as a share of the rival's distance
    control: the MEG of other dipoles
    expected: differs
    note: >-
      The mastoid references have a slightly smaller relative error. That is no point in their favour: no
      reference is much closer to MEG than chance, and then this error rewards small values. The tangential
      reading has 400 pairs, a number that we raised after seeing that with 100 the seed decided.
  - <<: *simulated
    claim: MEG and EEG against infinity give highly similar topographies.
    where: Discussion
    paper_value: No number in the text
    result: meg_overlap
    measure: Their mean overlap rate, over all pairs, sparsities and SNRs
    agrees: {min: 0.2}
    control: the MEG of other dipoles
    expected: differs
    note: >-
      A dipole's magnetic pattern lies at right angles to its electric one. Undoing that turn lowers
      the relative error, but most edges still differ.
  - claim: In real EEG, the choice of reference changes the topography.
    where: Figure 8C
    paper_value: Shown for one person
    evidence: real
    result: cost_of_reference
    measure: The overlap of a recording's two halves under one reference, minus that under two
    agrees: {min: 0.02}
    control: *noise
    revised: true
    <<: &huang_on_eegmmidb {chapter: huang2018/real_meg_eeg, recordings: eegmmidb}
    expected: agrees
    quick: false
    note: On the alpha rhythm of resting people, where the paper has gamma during a task.
  - claim: The left reference concentrates the topography on the left hemisphere.
    where: Figure 8C
    paper_value: Shown for one person
    evidence: real
    result: leftward_shift
    measure: The share of edge ends on the left under the left reference, minus that under REST
    agrees: {min: 0.05}
    control: *noise
    <<: *huang_on_eegmmidb
    expected: inconclusive
    quick: false
    note: The authors report it of their recording, and not as a rule.
  - claim: In a real recording, REST is the reference closest to MEG.
    where: Figure 8H–J
    paper_value: Best or joint best on all three metrics
    evidence: real
    result: lead_against_meg
    measure: The best rival's relative error against MEG at 44 Hz minus REST's, between groups of electrodes
    agrees: {min: 0}
    control: *noise
    recordings: *simultaneous
    note: The paper's recording is of one person looking at faces.
  - claim: MEG and EEG find mostly the same connections between cortical parcels during face perception.
    where: Figure 8B and E
    paper_value: Judged by eye
    evidence: untested
    note: The paper gives no measure. The chapter has the steps, and a parameter for its recording.
