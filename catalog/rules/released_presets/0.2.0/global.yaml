format: 1
name: global
description: >
  For any part of the world. Relocated catalogs first, measured moments before converted
  magnitudes. Nothing is dropped for place or depth.

# Time and epicenter. An estimate ranks by the first rule that takes it.
origin:
  - {sources: [GEM]}
  - {agencies: [ISC-GEM, iscgem, ISC-EHB, EHB]}
  - {agencies: [ISC]}
  - {sources: [PDE]}
  - {kinds: [instrumental], preferred: true}
  - {kinds: [instrumental]}
  # A sound relocation from intensity points goes before published macroseismic epicenters.
  - {grades: [A, B]}
  - {kinds: [macroseismic]}

depth:
  - {sources: [GEM]}
  - {agencies: [ISC-GEM, iscgem, ISC-EHB, EHB]}
  - {agencies: [ISC]}
  - {sources: [PDE]}
  - {kinds: [instrumental], preferred: true}
  - {kinds: [instrumental]}
  - {kinds: [macroseismic]}

magnitude:
  outside_range: last-resort
  i0_as_mmi: true

  # The first rule that takes a size converts it.
  conversions:
    # Until 1903, magnitudes come from historical accounts or from undamped instruments.
    - when: {kinds: [Mw, Mw-converted], until_year: 1903}
      counts_as: Mw-converted
      default_sigma: 0.4
    - when: {kinds: [Mi]}
      relation: scordilis-2006-mi
    - when: {kinds: [Ms, Mj], until_year: 1903,
             unless: [{kinds: [Ms], from_year: 1890, names_author: true}]}
      counts_as: Mi
      relation: scordilis-2006-mi
    - when: {kinds: [UK], until_year: 1903, min_value: 6.2}
      counts_as: Mi
      relation: scordilis-2006-mi
      warning: the type of this magnitude is unknown, but at this size Ms and Mw are about equal
    - when: {kinds: [Ms], until_year: 1903, unless: [{agencies: [G&R, GR54, gr]}]}
      relation: scordilis-2006-ms
      sigma: 0.5

    # Johnston's uncertainty factors: 1.6 for CMT moments, 2.0 for others.
    - when: {kinds: [M0, Mw], agencies: [GCMT, CMT, HRV, HRVD]}
      default_sigma: 0.14
    - when: {kinds: [M0, Mw]}
      default_sigma: 0.20
    # Centennial's Ms by HRV was computed from the CMT moment, so this gives the moment back.
    # The sigma is a CMT moment's, with the rounding of that Ms.
    - when: {kinds: [Ms], agencies: [HRV], sources: [C08]}
      relation: ekstrom-dziewonski-1988
      sigma: 0.15
    - when: {kinds: [Ms], agencies: [ISC]}
      relation: weatherill-2016-isc-ms
    - when: {kinds: [mb], agencies: [ISC]}
      relation: weatherill-2016-isc-mb
    - when: {kinds: [Ms], agencies: [NEIC, NEIS, us, PDE, PDEW, PDEQ]}
      relation: weatherill-2016-neic-ms
    - when: {kinds: [mb], agencies: [NEIC, NEIS, us, PDE, PDEW, PDEQ]}
      relation: weatherill-2016-neic-mb
    # Gutenberg and Richter's magnitudes run 0.2 high (Engdahl and Villasenor, 2002).
    - when: {kinds: [Ms, UK], agencies: [G&R, GR54, gr], shallower_than_km: 60}
      add: -0.2
      counts_as: Ms
      relation: scordilis-2006-ms
    - when: {kinds: [Ms]}
      relation: scordilis-2006-ms
    - when: {kinds: [mB], shallower_than_km: 60}
      counts_as: Ms
      relation: scordilis-2006-ms
    - when: {kinds: [mb]}
      relation: scordilis-2006-mb

    # Each agency has its own ML. Where a relation has no sigma, 0.3 is our choice.
    - when: {kinds: [ML], agencies: [BGR, SZGRF, LEDBW, BNS]}
      relation: gruenthal-2009-ml
    - when: {kinds: [ML], agencies: [SED, ZUR, ETHZ]}
      relation: goertz-allmann-2011-ml
      default_sigma: 0.3
    - when: {kinds: [ML], agencies: [INGV, ROM, ISIDe, SURVEY-INGV, BULLETIN-INGV, REMO-INGV],
             from_year: 2005}
      relation: gasperini-2013-iside-ml
      default_sigma: 0.3
    - when: {kinds: [ML], agencies: [CSI], from_year: 1981, until_year: 2002}
      relation: gasperini-2013-csi-ml
      default_sigma: 0.3
    - when: {kinds: [ML], agencies: [LDG]}
      relation: si-hex-ldg-ml
      default_sigma: 0.3
    - when: {kinds: [ML], agencies: [AUST, GA], from_year: 1990}
      relation: allen-2023-ml
    - when: {kinds: [ML], agencies: [AUST, GA]}
      relation: allen-2023-ml
      warning: this relation is for a revised ML, and older Australian values are often too high
    - when: {kinds: [ML], agencies: [WEL, GNS, GeoNet], from_year: 2012, shallower_than_km: 33.01}
      relation: geonet-2012-shallow-ml
    - when: {kinds: [ML], agencies: [WEL, GNS, GeoNet], from_year: 2012}
      relation: geonet-2012-deep-ml
    - when: {kinds: [ML], agencies: [WEL, GNS, GeoNet], from_year: 2003, shallower_than_km: 33.01}
      relation: geonet-2003-shallow-ml
    - when: {kinds: [ML], agencies: [WEL, GNS, GeoNet], from_year: 2003}
      relation: geonet-2003-deep-ml
    # Johnston's line for any other ML was made for stable crust. It meets Mw = ML at 4.6, and
    # is 0.8 below that at ML 7. The sigma is his.
    - when: {kinds: [ML], min_value: 4.6, unless: [{settings: [stable]}]}
      relation: hanks-kanamori-1979-ml
      default_sigma: 0.35
    - when: {kinds: [Mj], min_value: 5, max_value: 7, shallower_than_km: 60}
      relation: katsumata-1996-mj
      default_sigma: 0.3

    - when: {kinds: [isoseismal], caveats: [quoted]}
      sigma: 0.5
    - when: {kinds: [Mw-converted, Mw-study, mbLg, ML, isoseismal, SRL, RL, RA, Dlf, judgment]}

    - when: {kinds: [Imax, I0], min_value: 12}
      unusable: intensity XII is almost never real, and is more likely a fault in the source
    # An intensity tells the size only if people lived above a shallow earthquake.
    - when: {kinds: [Imax, I0], settings: [stable], on_land: true, shallower_than_km: 60}
      counts_as: Imax
    # Shaking saturates, but Johnston's quadratic grows ever steeper. Lolli's line, for active
    # crust, gives at X-XI what the quadratic gives at X.
    - when: {kinds: [Imax, I0], settings: [active, volcanic], on_land: true, shallower_than_km: 60,
             min_value: 10.5}
      counts_as: Imax
      relation: lolli-2024-i0
      sigma: 0.65
      warning: the relation for the largest intensity was made for Italy
    - when: {kinds: [Imax, I0], settings: [active, volcanic], on_land: true, shallower_than_km: 60,
             unless: [{kinds: [Imax], max_value: 7.9}]}
      counts_as: Imax
      sigma: 0.65
      warning: the relation for the largest intensity was made for stable crust
    - when: {kinds: [Imax, I0]}
      counts_as: Imax
      lower_bound: true

    - when: {}
      counts_as: judgment
      warning: no relation converts this kind of magnitude, so it is taken as Mw with a wide sigma

  overrules:
    - drop: {kinds: [Mw-intensities]}
      when_there_is: {kinds: [Ms, mb, mB, mbLg, ML, Mw-coda], unless: [{until_year: 1889}]}
      because: an instrumental magnitude goes before intensities
    - drop: {kinds: [Mw, Mw-converted], until_year: 1903}
      when_there_is: {kinds: [Mw-study]}
      because: a study of this one earthquake goes before a compilation
    - drop: {kinds: [Mi, Ms, Mj, mb, mB, mbLg, ML], until_year: 1889}
      when_there_is: {kinds: [Mw, Mw-converted, Mw-study]}
      because: a historical Mw goes before an older scale that was inferred from the same accounts
    - drop: {kinds: [Imax, I0]}
      when_there_is:
        unless: [{kinds: [Imax, I0, isoseismal, Mw-intensities, Mw-study, SRL, RL, RA, Dlf, judgment]}]
      because: a magnitude says more than the largest intensity
    - drop: {kinds: [Imax, I0], caveats: [poorly-constrained]}
      when_there_is: {kinds: [isoseismal], unless: [{caveats: [poorly-constrained]}]}
      because: an isoseismal is better constrained
    - drop: {kinds: [isoseismal], caveats: [poorly-constrained]}
      when_there_is: {kinds: [Imax, I0], unless: [{caveats: [poorly-constrained, offshore]}]}
      because: Imax is better constrained
    - drop: {kinds: [Imax, I0]}
      when_there_is: {kinds: [Mw-intensities], grades: [C]}
      because: several felt reports say more than the largest one

  # The first step that has an estimate gives the Mw.
  steps:
    - name: measured moment
      order:
        - {kinds: [M0], sources: [CMT]}
        - {kinds: [M0], agencies: [GCMT, CMT, HRV, HRVD]}
        - {kinds: [Mw], agencies: [GCMT, CMT, HRV, HRVD]}
        - {kinds: [Mw], sources: [GEM]}
        - {kinds: [M0]}
        # These authors' Mw may be converted, and the file does not say.
        - {kinds: [Mw], names_author: true,
           unless: [{agencies: [iscgem, iscgemsup, P&S, P&S*]}, {until_year: 1903}]}
        - {kinds: [Mw], unless: [{agencies: [iscgem, iscgemsup, P&S, P&S*]}, {until_year: 1903}]}
    - name: a historical study's Mw
      order:
        - {kinds: [Mw, Mw-converted], until_year: 1903, names_author: true}
        - {kinds: [Mw], until_year: 1903}
    - name: ISC-GEM or Pacheco-Sykes Mw
      order:
        - {kinds: [Mw-converted], agencies: [ISC-GEM]}
        - {kinds: [Mw], agencies: [iscgem]}
        - {kinds: [Mw]}
    - name: a moment that Centennial lists as Ms
      order:
        - {kinds: [Ms], agencies: [HRV], sources: [C08]}
    - name: combined estimates
      method: combine
      order:
        - {kinds: [Ms, mb], agencies: [ISC]}
        - {kinds: [Mw-intensities], grades: [A, B]}
        - {kinds: [Ms, Mi], names_author: true}
        - {kinds: [Mj], until_year: 1903}
        - {kinds: [Mj], min_value: 5, max_value: 7, shallower_than_km: 60}
        - {kinds: [Ms, mb, mbLg, ML, Mw-coda, Mw-study, Mi, Imax, I0, isoseismal, SRL, RL, RA, Dlf],
           unless: [{caveats: [offshore]}]}
        - {kinds: [mB], shallower_than_km: 60}
        - {kinds: [UK], agencies: [G&R, GR54, gr], shallower_than_km: 60}
    - name: a source's own conversion
      order:
        - {kinds: [Mw-study]}
        - {kinds: [Mw-converted]}
    - name: last resort
      order:
        - {kinds: [MD, MC, mB]}
        - {kinds: [UK], from_year: 1904}
        - {kinds: [Mw-intensities]}
        - {}

# Felt reports get the relation for their region, tectonic setting and kind of report.
intensity:
  relation: by-setting
  prior: true
  allow_for_loss: true

coda:
  uncertainty: realistic

# Old records also join across calendars, time zones, rounded times and long ruptures.
matching:
  allowances: {before_year: 1964, scatter_km: 200}

# Where your own regions say nothing, the USGS polygons that come with Quakebook give the crust type.
bundled_crust: true
